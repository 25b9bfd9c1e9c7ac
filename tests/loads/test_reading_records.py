import contextlib
import gzip
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from regionfrag.errors import InputError, InputWarning
from regionfrag.loads import Record, read_records, record_format, write_record

GAL = 1 / 980.665
NEW_SIZES = "NPTS=      6, DT=   .0050 SEC,   4 POLE @    40.00000 HZ"
VALUES = "  -.1000000E-02   .2000000E+00  -.3000000E+00   .4000000E-01   .0000000E+00\n   .5000000E-01\n"
COLUMNS = "0 0.01\n0.02 -0.25\n0.04 0.125\n0.06 0\n"


def at2(sizes=NEW_SIZES, quantity="ACCELERATION TIME SERIES IN UNITS OF G", component="090", values=VALUES):
    return (
        f"PEER NGA STRONG MOTION DATABASE RECORD\nTest, 1/1/2000, Up Hill, {component}\n{quantity}\n{sizes}\n{values}"
    )


def block(values, form, per_line):
    cells = [format(value, form) for value in values]
    return "".join("".join(cells[i : i + per_line]) + "\n" for i in range(0, len(cells), per_line))


def smc(heading="2 CORRECTED ACCELEROGRAM", rate=200.0, integers=(), values=" 1.5000E+1-2.0000E+2-3.0000E+0\n"):
    header = dict.fromkeys(range(1, 49), -32768) | {13: 90, 16: 2, 17: 3} | dict(integers)
    reals = [1.7e38, rate] + [1.7e38] * 48
    numbers = block(header.values(), "10d", 8) + block(reals, "15.7E", 5)
    return f"{heading}\n" + "*\n" * 10 + numbers + "| one\n| two\n" + values


def v2(*directions, tail=" (UNITS: CM/SEC/SEC)", values="    10.000-100.00000100.000000\n"):
    return "".join(
        f"Corrected accelerogram   Chan  {number}: {direction}\nUncorrected accelerogram data\n"
        f"    3 points of accel data equally spaced at  .020 sec,{tail}\n{values}"
        "    3 points of veloc data equally spaced at  .020 sec\n     1.000     2.000     3.000\n"
        f"/&  End of data for channel {number}\n"
        for number, direction in enumerate(directions, 1)
    )


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="motion.txt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return saved


@pytest.mark.parametrize("sizes", [NEW_SIZES, "6    0.0050    NPTS, DT", "npts=6,dt=5e-3 sec"])
def test_at2_with_either_header(saved, sizes):
    (record,) = read_records(saved(at2(sizes), "RSN1_TEST.A_A-090.AT2"))
    assert (record.name, record.dt_s, record.is_vertical) == ("RSN1_TEST.A_A-090", 0.005, False)
    assert record.acceleration_g.tolist() == [-0.001, 0.2, -0.3, 0.04, 0, 0.05]


def test_at2_with_touching_values_and_a_padded_last_line(saved):
    (record,) = read_records(saved(at2("3 .01 NPTS, DT", values="-.1E-01-.2D-01-0.3E-01 .0E+00 .0E+00\n")))
    assert record.acceleration_g.tolist() == [-0.01, -0.02, -0.03]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (at2(component="UP"), "a.AT2"),
        (at2(component="DWN (CDMG STATION 1)"), "a.AT2"),
        (at2(component="BHZ00"), "a.AT2"),
        (smc(integers={13: 0}), "a.smc"),
        (COLUMNS, "RSN1_TEST_ABC-UP.txt"),
    ],
)
def test_vertical_components_are_marked(saved, text, name):
    assert read_records(saved(text, name))[0].is_vertical


@pytest.mark.parametrize("text", [smc(), smc(integers={47: 8}, values=block([15, -200, -3], "14.7E", 5))])
def test_smc_in_either_precision(saved, text):
    (record,) = read_records(saved(text))
    assert (record.dt_s, record.is_vertical) == (0.005, False)
    assert record.acceleration_g == pytest.approx(np.array([15, -200, -3]) * GAL)


def test_v2_gives_every_channel(saved):
    records = read_records(saved(v2("90 Deg", "Up", "360 Deg"), "site.V2"))
    assert [(r.name, r.is_vertical) for r in records] == [("site-1", False), ("site-2", True), ("site-3", False)]
    assert records[2].acceleration_g == pytest.approx(np.array([10, -100, 100]) * GAL)


def test_v2_takes_its_unit_and_column_width_from_the_file(saved):
    (record,) = read_records(saved(v2("90 Deg", tail=" in g. (8f6.3)", values=" 0.100-0.200 0.300\n"), "site.v2"))
    assert (record.name, record.acceleration_g.tolist()) == ("site", [0.1, -0.2, 0.3])


@pytest.mark.parametrize(
    "text",
    [
        COLUMNS,
        COLUMNS.replace(" ", ","),
        COLUMNS.replace(" ", ", "),
        COLUMNS.replace(" ", ";").replace(".", ","),
        COLUMNS.replace(" ", "\t").replace(".", ","),
        "1994 Northridge, peak 245 cm/s2\n\n" + COLUMNS,
        "# a comment\ntime_s,acceleration_g\n" + COLUMNS.replace("\n", ",\n").replace(" ", ","),
        '"t","a"\n"0.02","0.01"\n"0.04","-0.25"\n"0.06","0.125"\n"0.08","0"',
    ],
)
def test_two_columns_as_people_save_them(saved, text):
    assert record_format(saved(text)) == "two-column"
    (record,) = read_records(saved(text))
    assert (record.dt_s, record.acceleration_g.tolist()) == (0.02, [0.01, -0.25, 0.125, 0])


@pytest.mark.parametrize(
    ("heading", "unit", "factor"),
    [
        ("", "cm/s^2", GAL),
        ("", "in/s2", 2.54 * GAL),
        ("Time (s)  Acc (m/s²)\n", None, 100 * GAL),
        ("time_s,acc_cm_s2\n", None, GAL),
        ("time acc (% g)\n", None, 0.01),
        ("Units: gal\ntime acc\n", None, GAL),
    ],
)
def test_the_unit_of_two_columns(saved, heading, unit, factor):
    assert read_records(saved(heading + COLUMNS), unit=unit)[0].peak_g == pytest.approx(0.25 * factor)


def test_rounded_times_are_even_enough(saved):
    (record,) = read_records(saved("".join(f"{i / 256:.4f} 0.1\n" for i in range(2049))))
    assert record.dt_s == 1 / 256


@pytest.mark.parametrize(("text", "name"), [(at2(), "at2"), (smc(), "smc"), (v2("Up"), "v2"), (COLUMNS, "two-column")])
def test_formats_are_told_by_content_in_any_encoding(saved, text, name):
    (plain,) = read_records(saved(text))
    for path in (
        saved(text.replace("\n", "\r\n").encode("utf-16"), "motion.csv"),
        saved(gzip.compress(text.encode("utf-8-sig")), "motion.dat.gz"),
    ):
        (record,) = read_records(path)
        assert (record_format(path), record.name) == (name, "motion")
        assert np.array_equal(record.acceleration_g, plain.acceleration_g)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "id,lon,lat\n1,-90.0,35.0\n2,-90.1,35.1\n3,-90.2,35.2\n",
        "id,value\n1,0.5\n2,0.4\n3,0.6\n",
        "lon,lat\n0.1,51.0\n0.2,51.1\n0.3,51.2\n",
        "-90.3,35.0\n-90.2,35.1\n-90.1,35.2\n",
        "period,sa\n0.1,0.5\n0.2,0.9\n0.3,0.7\n",
        "0.005 0.1\n0.01 0.05\n0.05 0.01\n0.1 0.002\n0.4 0.0001\n",
    ],
)
def test_tables_are_not_records(saved, text):
    assert record_format(saved(text)) is None
    with pytest.raises(InputError, match=r"motion\.txt: "):
        read_records(saved(text))


def test_hazard_files_and_folders_are_not_records(raster, shakemap, tmp_path):
    assert [record_format(path) for path in (raster(0.3), shakemap({"PGA": ("pctg", 30)}), tmp_path)] == [None] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (at2(values=VALUES[:45]), "line 4: 6 values are announced, but 3 follow, up to line 5. The file is cut short"),
        (at2(values=VALUES * 2), "line 4: 6 values are announced, but 12 follow"),
        (at2("10 .01 NPTS, DT", values=" .25E-03" * 9 + " .25E-0"), "line 5: the last value, '.25E-0', is incomplete"),
        (at2(values=VALUES.replace(".5000000E-01", "NaN")), "line 6: 'NaN' is not a number"),
        (at2(values=VALUES.replace(".5000000E-01", "312.5")), "line 6: a peak of 312.5 g is not credible"),
        (at2(quantity="VELOCITY TIME SERIES IN UNITS OF CM/S"), "line 3: the file holds velocity.*AT2"),
        (at2(quantity="DISPLACEMENT TIME SERIES IN UNITS OF CM"), "line 3: the file holds displacement"),
        (at2(quantity="TIME SERIES IN UNITS OF COUNTS"), "line 3: 'COUNTS' is not a unit"),
        (at2("NPTS= 6, DT= 0 SEC"), "line 4: the time step is 0 s"),
        (at2(""), "line 4: the count and time step are missing"),
        (smc("3 VELOCITY"), "line 1: the file holds velocity"),
        (smc("*"), "line 1: '.' does not announce an accelerogram"),
        (smc(rate=1.7e38), "line 18: the sampling rate is missing.*use the corrected"),
        (smc(integers={17: 9}), "line 14: 9 values are announced, but 3 follow"),
        (smc(values=" 1.5000E+11.7000E+38-3.0000E+0\n"), r"line 30: 1.7000E\+38 marks a missing value"),
        (smc()[:-3], "line 30: the values do not fill columns of 10"),
        (smc()[:600], "line 18: the file ends within its header"),
        (v2("90 Deg", "Up")[:-40], "line 13: channel 2 stops without its end mark"),
        (v2("Up", values="    10.000\n"), "line 3: 3 values are announced, but 1 follow"),
        (v2("Up").replace("Corrected", "Uncorrected"), r"line 1: this is an uncorrected \(V1\) record. Use the V2"),
        (COLUMNS + "0.10 0.1\n0.12 0\n", "line 5: the time steps are uneven: 0.04 s here, but mostly 0.02 s. Look"),
        (COLUMNS.replace("-0.25", "-245"), "line 2: a peak of -245 g is not credible. If the file is not in g"),
        ("t (s), a (gal)\n" + COLUMNS.replace("-0.25", "-999"), "line 3: -999 marks a missing value"),
        (COLUMNS.replace("0 0.01", "0 NaN"), "line 1: 'NaN' is not a number"),
        (COLUMNS.replace("0 0.01", "#N/A 0.01"), "line 1: '#N/A' is not a number"),
        (COLUMNS + "0.08", "line 5: '0.08' is not a time and an acceleration"),
        ("time, velocity (cm/s)\n" + COLUMNS, "line 1: the file holds velocity"),
        ("0 0.1\n20 0.2\n40 0.1\n", "line 2: the time step is 20 s. Give time in seconds"),
        ("0.2 0\n0.1 0.01\n-0.1 0.02\n", "line 2: the first column does not rise. Put time first"),
    ],
    ids=lambda value: "" if "\n" in value else value[:45],
)
def test_faults_name_file_line_and_remedy(saved, text, message):
    with pytest.raises(InputError, match=rf"motion\.txt: {message}"):
        read_records(saved(text))


def test_a_wrong_suffix_unit_or_path(saved, tmp_path):
    with pytest.raises(InputError, match="VT2 and DT2 files hold velocity"):
        read_records(saved(at2(quantity="free text"), "a.VT2"))
    with pytest.raises(InputError, match=r"'cm/s' is not a unit of acceleration\. Choose from: g"):
        read_records(saved(COLUMNS), unit="cm/s")
    with pytest.raises(InputError, match="no such file"):
        read_records(tmp_path / "absent.AT2")


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        (at2(), "m/s2", "read in its own unit, g, not in m/s2"),
        (COLUMNS.replace("-0.25", "-3.1"), None, "line 2: a peak of -3.1 g is rare"),
        ("# Acceleration in m/s2\n# time acc\n" + COLUMNS, None, "line 1: .* may name a unit, but g is assumed"),
        ("time, acc (meters/sec^2)\n" + COLUMNS, None, "may name a unit"),
        ("time acc_mps2\n" + COLUMNS, None, "may name a unit"),
        ("time (s)  value (cm/s)\n" + COLUMNS, None, "may name a unit"),
        (smc("1 UNCORRECTED ACCELEROGRAM"), None, "the record is uncorrected"),
        (smc(integers={18: 1}), None, "flags a problem"),
    ],
)
def test_doubts_are_warned_of(saved, text, unit, message):
    with pytest.warns(InputWarning, match=message):
        read_records(saved(text), unit=unit)


@pytest.mark.parametrize("text", [at2(), smc(), v2("90 Deg", "Up"), COLUMNS], ids=["at2", "smc", "v2", "columns"])
def test_a_file_cut_anywhere_is_read_or_refused_without_a_crash(saved, text):
    for size in range(0, len(text), 3):
        with contextlib.suppress(InputError):
            read_records(saved(text[:size]))


@pytest.mark.parametrize("dt_s", [0.005, 1 / 256, 1 / 300, 0.1 * 0.3])
def test_a_written_record_reads_back_exactly(tmp_path, dt_s):
    record = Record("noise", dt_s, np.random.default_rng(1).normal(0, 0.2, 3000) ** 3)
    write_record(tmp_path / "new/noise.txt", record)
    (again,) = read_records(tmp_path / "new/noise.txt")
    assert (again.name, again.dt_s) == (record.name, record.dt_s)
    assert np.array_equal(again.acceleration_g, record.acceleration_g)


@pytest.mark.parametrize(("dt_s", "values"), [(0, [0, 1]), (0.01, [0]), (0.01, [0, np.nan]), (0.01, [[0, 1], [1, 0]])])
def test_a_record_checks_itself(dt_s, values):
    with pytest.raises(ValueError, match=r"record 'bad': .* must be"):
        Record("bad", dt_s, values)


def test_importing_leaves_out_the_slow_libraries():
    code = "import sys, regionfrag.loads; print({'sklearn', 'matplotlib', 'scipy.signal'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"


def test_real_two_column_files_have_their_listed_peaks(real_data):
    folder = real_data / "hazard/records_p695"
    for row in pd.read_csv(folder / "MetaData.txt").itertuples():
        for name, peak_g in ((row.AccelXfile, row.PGAX), (row.AccelYfile, row.PGAY)):
            assert read_records(folder / name)[0].peak_g == pytest.approx(peak_g, rel=1e-3), name


def test_real_at2_files(real_data):
    paths = sorted(real_data.glob("hazard/peer_at2/*/*.AT2"))
    assert paths
    for path in paths:
        (record,) = read_records(path)
        assert record.acceleration_g.tolist() == [float(text) for text in path.read_text().split("\n", 4)[4].split()]
        assert not record.is_vertical


def test_real_smc_and_v2_files_peak_where_their_headers_say(real_data):
    (shafter,) = read_records(real_data / "hazard/records_other/0111a.smc")
    parkfield = read_records(real_data / "hazard/records_other/ce36456p_CE36456.V2")
    assert [record.is_vertical for record in parkfield] == [False, True, False]
    for record, peak_gal, time_s in ((shafter, 104.4078, 10.17), (parkfield[0], 267.957, 10.94)):
        assert record.peak_g == pytest.approx(peak_gal * GAL, rel=1e-4)
        assert np.abs(record.acceleration_g).argmax() * record.dt_s == pytest.approx(time_s)


def test_no_real_inventory_is_taken_for_a_record(real_data):
    assert {record_format(path) for path in real_data.glob("inventory/**/*")} == {None}
