from hypothesis import given
from hypothesis import strategies as st

from fesection.readers.tabular.cases import read_cases
from fesection.readers.tabular.table import read_table


def test_a_table_keeps_every_cell_as_text(saved):
    text = 'Beams\n\nSection;h;note\nrectangle:b=1,h=2;1,5;"two\nlines"\n\nA100;007\n'
    table = read_table(saved("a.csv", text), ["section"])
    assert table.header == ("Section", "h", "note")
    assert table.rows == (("rectangle:b=1,h=2", "1,5", "two\nlines"), ("A100", "007", ""))
    assert (table.lines, table.decimal, table.titles) == ((4, 7), ",", ("Beams",))
    assert table.number(0, table.column("H")) == 1.5
    single = read_table(saved("a.csv", "section\nrectangle:b=1,h=2\na 100\n"), ["section"])
    assert single.rows == (("rectangle:b=1,h=2",), ("a 100",))
    ragged = read_table(saved("a.csv", "name,a,b,c\nx,1,2,3\ny,1,2,\nz,1,2,\n"))
    assert (ragged.header, len(ragged.rows)) == (("name", "a", "b", "c"), 3)


@given(
    st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=6),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), ("  ", "."), ("|", ".")]),
    st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_numbers_survive_any_dialect(saved, values, dialect, encoding, ending):
    delimiter, mark = dialect
    rows = [["N", "B"], *([repr(v).replace(".", mark), f"0{mark}5"] for v in values)]
    text = ending.join(delimiter.join(row) for row in rows)
    assert read_cases(saved("a.csv", text, encoding), None)[1]["N"].tolist() == values
