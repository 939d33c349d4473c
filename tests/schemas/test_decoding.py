import pytest

from schemas.decoding import BrokenJson, decode_json

TEXT = '{"name": "Żółw €"}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_recognised(encoding):
    assert decode_json(TEXT.encode(encoding)) == {"name": "Żółw €"}


def test_a_charset_is_obeyed_unless_a_byte_order_mark_contradicts_it():
    assert decode_json(TEXT.encode("cp1250"), "Windows-1250") == {"name": "Żółw €"}
    assert decode_json(TEXT.encode("utf-8-sig"), "iso-8859-1") == {"name": "Żółw €"}


@pytest.mark.parametrize(
    ("body", "charset", "cause"),
    [
        (b" \n", None, "empty"),
        (b'{\n"a": 1,\n}', None, "line 3, column 1.*no comma"),
        (b"{'a': 1}", None, "double quotes"),
        (b'{"a": 7,5}', None, "point, not a comma"),
        (b'{"a": [1', None, "ends too early"),
        (b'{"a": 1} // why', None, "no comments"),
        (b'{"a":\n"\xe9"}', None, "0xE9 in line 2"),
        (b"{}", "klingon", "klingon"),
        (b"{}", "zlib", "zlib"),
        (b"{}", "punycode", "punycode"),
        (b"{}", "a\x00", "unknown"),
        (b"PK\x03\x04", None, "workbook"),
        (b"[" * 100_000, None, "nested too deeply"),
        (b"9" * 5_000, None, "limit of 4,300 digits"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_broken_json_is_refused_with_its_cause(body, charset, cause):
    with pytest.raises(BrokenJson, match=cause):
        decode_json(body, charset)
