import codecs

import pytest

from periodyn.dsl.source import decoding
from periodyn.dsl.source.decoding import clean_text, read_text
from periodyn.errors import ModelError

TEXT = "var y (long_name='Output, β × 100'); // größer\nvarexo e;\n"


@pytest.fixture
def reread(tmp_path):
    def read(data):
        (tmp_path / "m.mod").write_bytes(data)
        return read_text(tmp_path / "m.mod")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_with_any_mark_and_line_ending(reread, encoding, mark, ending):
    assert reread((mark + TEXT.replace("\n", ending)).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Intérêt réel"),
        ("cp1252", "Größe der Bevölkerung"),
        ("cp1252", "Produção e inflação"),
        ("cp1252", "Tobin’s q – in €"),
        ("cp1252", "à la Calvo"),
        ("cp1252", "Città"),
        ("cp1250", "Wydajność pracy, płaca"),
        ("cp1251", "Реальная процентная ставка"),
        ("cp932", "実質金利と消費の表"),
        ("cp932", "資本ストック"),
        ("cp932", "消費"),
        ("euc_jp", "資本ストックの減耗"),
        ("gbk", "实际利率和资本存量"),
        ("gbk", "Taux réel"),
        ("cp949", "실질 이자율"),
        ("cp950", "實際利率與資本存量"),
    ],
)
def test_code_pages_keep_long_names(reread, encoding, words):
    text = f"var y (long_name='{words}'); // {words}\nvarexo e;\n"
    assert reread(text.encode(encoding)) == text


def test_trail_bytes_are_not_syntax(reread):
    text = "// 表\n/* 　{ 能 */ x = 1;\n"
    assert b"\\\n" in text.encode("cp932") and b"@{" in text.encode("cp932")
    assert reread(text.encode("cp932")) == text.replace("　", " ")


def test_a_cut_character_does_not_swallow_the_line_ending(reread):
    data = "// 実質金利と消費\n".encode("cp932") * 3 + b"// \x95\nx = 1;\n"
    assert reread(data).splitlines()[-1] == "x = 1;"


def test_lines_of_utf8_among_a_code_page(reread):
    assert reread(codecs.BOM_UTF8 + "// β\n".encode() + "// réel\n".encode("cp1252")) == "// β\n// réel\n"


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("x\xa0=\u2009−1 – y；", "x = -1 - y;"),
        ("be\u200bta = 1;\x1a", "beta = 1; "),
        ("[name=‘Tobin’s q’] q = 1;", "[name='Tobin’s q'] q = 1;"),
        ("[name=’a’, season=’1’]", "[name='a', season='1']"),
        ("@#define c = “US”", '@#define c = "US"'),
        ("x = a’; y = −b’;", "x = a'; y = -b';"),
        ("// a\u2028x = 1;", "// a\nx = 1;"),
        ("// a\x85x = 1;\ny = 2;", "// a x = 1;\ny = 2;"),
        ("x = a'; y = −b';", "x = a'; y = -b';"),
        ("// it's\nx = −1; // it's", "// it's\nx = -1; // it's"),
    ],
)
def test_pasted_characters(pasted, plain):
    assert clean_text(pasted) == plain


@pytest.mark.parametrize("text", ["(long_name='Tobin’s q – “real”')", "// a – b\n/* ‘c’ \n − */", "$a−b$"])
def test_prose_is_left_alone(text):
    assert clean_text(text) == text


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"PK\x03\x04abc", "zip archive"), (b"{\\rtf1 var y;}", "rich text"), (bytes(range(256)) * 9, "not a text")],
)
def test_other_formats_are_named(reread, data, message):
    with pytest.raises(ModelError, match=message):
        reread(data)


def test_a_stray_nul_is_located(reread):
    with pytest.raises(ModelError, match=r"m\.mod:2:4: error: there is a NUL"):
        reread(b"var y;\nvar\x00 c;\n")


def test_missing_file_and_folder(tmp_path):
    (tmp_path / "growth.mod").touch()
    with pytest.raises(ModelError, match=r"did you mean 'growth\.mod'"):
        read_text(tmp_path / "growth")
    with pytest.raises(ModelError, match="is a folder"):
        read_text(tmp_path)


def test_size_limit(reread, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 10)
    with pytest.raises(ModelError, match="limit of 10 bytes"):
        reread(b"x" * 11)
