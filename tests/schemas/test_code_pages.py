import pytest

from schemas.imports import load_import_options, read_spreadsheet

# The header of the ids, two stages, two units.
TABLES = [
    ("gbk", "订单 切割 焊接 东区一号楼 西区二号楼"),
    ("gbk", "Unit Dig Roof 东区一号楼 B"),
    ("gbk", "工单 下料 装配 A-1 A-2"),
    ("cp950", "訂單 切割 組裝 東區一號樓 西區二號樓"),
    ("cp932", "注文 切断 溶接 東棟 西棟"),
    ("cp932", "Unit Dig Roof さくらマンション ソフト表"),  # Second bytes that are a backslash.
    ("cp949", "주문 절단 용접 동관 서관"),
    ("cp874", "อาคาร ฐานราก หลังคา บ้านหนึ่ง บ้านสอง"),
    ("cp1250", "Zakázka Řezání Svařování Dvořák Růžička"),
    ("cp1250", "Budynek Ściany Cięcie Żłobek Szkoła"),
    ("cp1251", "Заказ Резка Сварка Школа Склад"),
    ("cp1253", "Κτίριο Θεμέλια Στέγη Σχολείο Αποθήκη"),
    ("cp1254", "Sipariş Kazı Çatı Işıklar Doğan"),
    ("cp1255", "בניין יסודות גג מזרח מערב"),
    ("cp1256", "المبنى الأساسات السقف الشرقي الغربي"),
    ("cp1257", "Užsakymas Mūras Gręžimas Šiaulių Panevėžys"),
    # chardet alone takes most of these for other scripts or languages.
    ("cp1252", "Unità Scavo Qualità A B"),
    ("cp1252", "Unit Dig Roof Sørensen Aníbal"),
    ("cp1252", "Unit Dig Roof Borzomì B"),
    ("cp1252", "Unit Dig Roof §5 20°C"),
    ("cp1252", "Unit Dig Roof GRÖßE O’Neil"),
    ("cp1251", "Unit Dig Roof Сергей B"),
]


def table(words):
    corner, first, second, *units = words.split()
    return f"{corner},{first},{second}\r\n" + "".join(f"{unit},3,2\r\n" for unit in units)


def names(file, **options):
    answer = read_spreadsheet(file, load_import_options(options))
    problem = answer["problem"]
    return [item["id"] for item in problem["stages"] + problem["units"]], answer


@pytest.mark.parametrize(("encoding", "words"), TABLES, ids=[encoding for encoding, _ in TABLES])
def test_a_tiny_file_is_read_in_its_code_page_with_a_warning(encoding, words):
    file = table(words).encode(encoding)
    read, answer = names(file)
    assert read == words.split()[1:]
    assert "assumed_encoding" in [warning["code"] for warning in answer["warnings"]]
    again, stated = names(file, encoding=answer["reading"]["encoding"])
    assert again == read
    assert "assumed_encoding" not in [warning["code"] for warning in stated["warnings"]]


def test_the_only_telling_line_may_come_late():
    rows = "".join(f"Unit with a long name {number:060},3,2\n" for number in range(900))
    assert names(f"Unit,Dig,Roof\n{rows}东区一号楼,3,2\n".encode("gbk"))[0][-1] == "东区一号楼"


def test_a_code_page_may_be_named_as_windows_does():
    assert names(table("Unit Dig Roof ก ข").encode("cp874"), encoding="Windows-874")[0][2:] == ["ก", "ข"]


def test_the_warning_offers_a_page_that_was_passed_over():
    file = table("Unit Dig Střecha A B").encode("cp1250")
    read, answer = names(file)
    assert read[1] == "Støecha"  # It could be Danish.
    assert answer["warnings"][0]["message"].endswith("give encoding=windows-1250 for 'Střecha'.")
    assert names(file, encoding="windows-1250")[0][1] == "Střecha"
