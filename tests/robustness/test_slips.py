"""Slips in a typed table that would otherwise give a wrong number without a word."""

import pytest

import regionfrag
from regionfrag import InputError, InputWarning

HEADER = "id,lon,lat,class,value"


@pytest.fixture
def read(write):
    return lambda text: regionfrag.read_inventory(write("a.csv", text), kind="building")


@pytest.mark.parametrize(
    "text",
    [
        "id;lon;lat;class;value\na;-90,01;35,1;W1;$250,000",
        f'{HEADER}\na,"-90,01","35,1",W1,250.000',
        f"{HEADER}\na,13.4,42.3,W1,€ 250.000",
        f'{HEADER}\na,-90.01,35.1,W1,"$250,000",,',
        f"Building inventory, Shelby County, Tennessee, 2024\n{HEADER}\na,-90,35,W1,250000\nb,-90,35,W1,1",
        f"Inventory\nCounty:,Shelby,Date:,May 2024\n{HEADER}\na,-90,35,W1,250000\nb,-90,35,W1,1",
        f"Inventory\nof Shelby\nin 2024\n{HEADER}\na,-90,35,W1,250000",
    ],
)
def test_a_quarter_of_a_million(read, text):
    assert read(text)["value"][0] == 250_000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}\na,13.4,42.3,W1,250.000", "in value, 250.000 is read as a number below 1,000"),
        (f"{HEADER},Value\na,-90,35,W1,1,2", "column 'value' is used for value, and 'Value_2' is not"),
        (f"{HEADER},notes\na,-90,35,W1,$250,000,\nb,-90,35,W1,1,", r"fields.* in 1 row \(row 2"),
        (f"{HEADER},notes\na,-90,35,W1,250,000,\nb,-90,35,W1,1,", r"fields.* in 1 row \(row 2"),
    ],
)
def test_a_doubtful_value_is_said(read, text, message):
    with pytest.warns(InputWarning, match=message):
        read(text)


def test_ditto_marks_do_not_join_two_assets_but_a_note_may_have_two_lines(read):
    with pytest.raises(InputError, match="a quote that opens in row 2 swallows later rows"):
        read('id,lon,lat,class,owner,value\nb,-90.1,35,W1,",200\nc,-90.2,35,URM,",300')
    assert read('id,lon,lat,class,owner,value\nb,-90.1,35,W1,"Smith,\nJones",200')["value"].tolist() == [200]


@pytest.mark.parametrize(
    "rows",
    [
        ["47,037,5000,", "47,157,6000,", "5,35,7000,"],
        ["47,037,5000,,", "47,37,6000,,"],
        ["47,037,5000,"],
    ],
)
def test_rows_that_end_in_a_comma_may_have_codes_side_by_side(read, rows):
    assets = read("lon,lat,state,county,value\n" + "".join(f"-90.1,35.1,{row}\n" for row in rows))
    assert set(assets["status"]) == {"ok"}
    assert assets["value"].tolist() == [5000, 6000, 7000][: len(rows)]


def test_it_is_said_where_every_row_could_hold_a_split_amount(read):
    with pytest.warns(InputWarning, match="cells such as 47,037 are read as two. If that is one amount, put it in"):
        read("lon,lat,state,county,value\n-90.1,35.1,47,037,5000,\n-90.1,35.1,47,157,6000,")


def test_one_row_that_overflows_shows_that_the_others_are_split_too(read):
    with pytest.raises(InputError, match="number of fields differs from the header's in 2 rows"):
        read(f"{HEADER},notes\na,-90.1,35.1,W1,250,500,corner\nb,-90.1,35.1,W1,125,030,\n")


@pytest.mark.parametrize("end", ["", ",", ",,"])
@pytest.mark.parametrize("amount", ["1,250,000", "1,250,500", "250,500", "47,037", "$250,500"])
def test_an_amount_without_quotes_is_never_read_as_its_first_digits(read, amount, end):
    rows = "".join(f"{n},-90.1,35.1,W1,{value},,{end}\n" for n, value in enumerate([900, amount, amount]))
    assert read(f"{HEADER},owner,notes\n{rows}")["status"].tolist() == ["ok", "damaged_row", "damaged_row"]


@pytest.mark.parametrize("amounts", [["1,250,000", "2,300,000"], ["250,500", "300,000"], ["$250,500"], ["1,250,050"]])
def test_nor_where_all_the_amounts_lack_quotes(read, amounts):
    rows = "".join(f"a,-90.1,35.1,W1,{value},,\n" for value in amounts)
    with pytest.raises(InputError, match=f"number of fields differs from the header's in {len(amounts)} row"):
        read(f"{HEADER},owner,notes\n{rows}")


def test_an_apostrophe_that_never_closes_joins_no_cells(read):
    assert read(f"{HEADER}\n's-Gravenhof,-90.1,35.1,W1,5,")["value"].tolist() == [5]


def test_a_size_in_a_second_unit_is_not_passed_over_in_silence(write):
    path = write("a.csv", "lon,lat,stories,height_m,height_ft\n-90,35,2,6,\n-90,35,2,,20")
    with pytest.warns(InputWarning, match="column 'height_m' is used for height_m, and 'height_ft' is not"):
        regionfrag.read_inventory(path)
    both = regionfrag.read_inventory(path, columns={"height_m": "height_m", "height_ft": "height_ft"})
    assert both["height_m"].tolist() == pytest.approx([6, 6.096])
