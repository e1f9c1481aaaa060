import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.files.cells.paste import parse_amounts, parse_block
from app.model.errors import InputError
from tests.files.making import load, metres, refusal, trips, warned


def listing(values, separator=";", heading="trips"):
    rows = [("from", "to", heading), *(("A", f"B{at}", f'"{value}"') for at, value in enumerate(values))]
    return "\n".join(map(separator.join, rows))


@pytest.mark.parametrize(
    ("values", "separator", "expected"),
    [
        (["1,234", "2,5"], ";", [1.234, 2.5]),
        (["1.234", "2,5"], ";", [1234, 2.5]),
        (["1,234", "2.5"], ";", [1234, 2.5]),
        (["1.234", "1.234.567"], ";", [1234, 1234567]),
        (["1,234", "0,125"], "\t", [1.234, 0.125]),
        (["1.234,5", "7.000"], "\t", [1234.5, 7000]),
        (["1 234,5", "1\u00a0000", "2\u202f000"], ";", [1234.5, 1000, 2000]),
        (["1'234.5", "1’000"], ";", [1234.5, 1000]),
        (["12,34,567"], ",", [1234567]),
        (["1,234", "56"], ",", [1234, 56]),
        (["1.234", "56"], ",", [1.234, 56]),
        (["76.687", "415", "4.118", "3.848"], ";", [76687, 415, 4118, 3848]),
        (["1,200", "350"], "\t", [1200, 350]),
        (["1.5e3", "2E+02", "1,5E+1"], ";", [1500, 200, 15]),
        (["１２", "٣٤", "+5", "6.", ".5", "'7"], ";", [12, 34, 5, 6, 0.5, 7]),
    ],
)
def test_marks_are_decided_from_the_whole_table(values, separator, expected):
    assert list(trips(load(flows=listing(values, separator))).values()) == expected


@pytest.mark.parametrize(
    ("values", "separator"),
    [(["1,234"], ";"), (["1.234", "2.500"], "\t"), (["1,234", "500"], ";"), (["1,234", "1,5", "2.5"], ";")],
)
def test_a_mark_that_stays_open_is_asked_about(values, separator):
    message = refusal(flows=listing(values, separator))
    assert "cell C2" in message and "decimal mark" in message


def test_the_option_answers():
    assert load(flows=listing(["1,234"]), decimal_mark="comma").project.trips == 1.234
    assert load(flows=listing(["1,234"]), decimal_mark="point").project.trips == 1234


def test_a_likely_mark_is_owned_up_to():
    assert warned(load(flows=listing(["1.200", "350"])), '"1.200" was read as 1200')


def test_small_lengths_with_three_decimals_are_not_thousands():
    assert list(metres(load(distances=listing(["12.125", "8", "3.375"], ",", "metres"))).values()) == [
        12.125,
        8,
        3.375,
    ]
    assert "decimal mark" in refusal(distances=listing(["10,250", "8"], ",", "metres"))
    assert "decimal mark" in refusal(distances=listing(["12,125", "8", "3,375"], ";", "metres"))


@pytest.mark.parametrize(
    "text", ["1,2,3", "12 34", "1.2.3", "5%", "10-20", "<5", "(5)", "1e999", "5 kg", "2025-01-02"]
)
def test_what_is_not_one_number_is_refused(text):
    assert "cell C2" in refusal(flows=listing([text]))


@given(
    st.lists(st.integers(1, 10**9), min_size=1, max_size=6),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
)
def test_any_style_of_number_reads_back(hundredths, style):
    marks = str.maketrans(dict(zip(",.", style, strict=True)))
    written = [f"{value / 100:,.2f}".translate(marks) for value in hundredths]
    assert list(trips(load(flows=listing(written))).values()) == [value / 100 for value in hundredths]


def typed(*texts, unit="trips", **options):
    return parse_amounts([(f"cell {at}", text) for at, text in enumerate(texts, 1)], unit=unit, **options)


def test_a_typed_number_reads_as_the_pages_print_it():
    assert [typed(text)[0] for text in ["1,234", "1.234", "1,5", " 12 ", "", "-", "n/a"]] == [
        1234,
        1.234,
        1.5,
        12,
        None,
        None,
        None,
    ]


def test_a_pasted_block_settles_its_own_marks_and_units():
    assert typed("1.234", "2,5") == [1234, 2.5]
    assert typed("10 ft", "3m", "∞", unit="metres") == [3.048, 3, None]
    assert typed("24.5 m²", "100 sq ft", unit="area") == [24.5, pytest.approx(9.290304)]
    assert typed("−2", unit="plain", signed=True) == [-2]


def test_a_bad_cell_is_named():
    with pytest.raises(InputError, match='cell 2: "-2" is negative'):
        typed("1", "-2")


def test_the_clipboard_becomes_cells():
    assert parse_block('a\t"two\nlines"\r\n\r\n1\t\r\n') == [["a", "two\nlines"], [""], ["1", ""]]
    assert parse_block('"Blue" room\t5') == [['"Blue" room', "5"]]
