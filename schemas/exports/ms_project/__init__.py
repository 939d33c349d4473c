"""A result as MS Project XML (MSPDI), with the links and calendars from which its dates follow."""

from schemas.exports.ms_project.project import check_exportable, schedule_xml

__all__ = ["check_exportable", "schedule_xml"]
