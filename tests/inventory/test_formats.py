import zipfile

import geopandas as gpd
import pandas as pd
import pytest

from regionfrag import InputWarning, read_inventory

# Synthetic rows in each publisher's layout, and the standard fields that they should give.
LAYOUTS = {
    "nsi": (
        "fd_id,occtype,bldgtype,sqft,num_story,val_struct,val_cont,med_yr_blt,x,y\n"
        "55,RES1-2SNB,M,1000,2,200000,100000,1958,-90,35",
        {"asset_id": "55", "kind": "building", "occupancy": "RES1", "material": "masonry", "stories": 2}
        | {"floor_area_m2": 92.90304, "value": 2e5, "contents_value": 1e5, "flags": "year_is_area_median"},
    ),
    "ergo building": (
        "guid,struct_typ,str_typ2,no_stories,dgn_lvl,occ_type,appr_bldg,repl_cst,cont_val,lon,lat\n"
        "g,S1,S1H,12,Low - Code,COM6,10,900,50,-90,35",
        {"structure_type": "S1H", "design_level": "LC", "value": 900, "contents_value": 50, "stories": 12},
    ),
    "ergo bridge": (
        "guid,class,str_lng,lon,lat\ng,MSC_Steel,100,-90,35",
        {"kind": "bridge", "class": "MSC_Steel", "length_m": 30.48},
    ),
    "r2d building": (
        "id,ReplacementCost,PlanArea,YearBuilt,NumberofStories,OccupancyClass,StructureType,Longitude,Latitude\n"
        "1,500,100,1920,2,RES3,RM1,-122,37",
        {"structure_type": "RM1", "value": 500, "footprint_m2": 9.290304, "year_built": 1920, "lon": -122},
    ),
    "r2d bridge": (
        "StructureNumber,BridgeClass,NumOfSpans,MaxSpanLength,DeckWidth,type,lon,lat\n"
        "33C1,502,3,1000,500,Bridge,-122,37\n,,,,,Roadway,-122,37",
        {"material_code": 5, "design_code": 2, "max_span_m": 25.4, "deck_width_m": 12.7},
    ),
    "hazus udf": (
        "FltyId,Longitude,Latitude,Area,Occ,NumStories,Cost,ContentCost\n7,-101,48,100,RES2,1,12000,6000",
        {"asset_id": "7", "occupancy": "RES2", "value": 12000, "contents_value": 6000},
    ),
    "hazus tables, in thousands": (
        "UserDefinedFltyId,Occupancy,eqBldgType,DesignLevel,Cost,ContentCost,Area,YearBuilt,Longitude,Latitude\n"
        "TN1,COM6,C2M,HS,24000,36000,100000,1990,-90,35",
        {"asset_id": "TN1", "value": 2.4e7, "contents_value": 3.6e7, "structure_type": "C2M", "design_level": "HC"}
        | {"year_built": 1990, "flags": "special_code"},
    ),
    "hazus flood tables, cut short": (
        "UserDefine,Occupancy,BldgType,DesignLeve,Cost,ContentCos,Area,FirstFloor,Foundation,Longitude,Latitude\n"
        "TN1,RES2,ManufHousing,2,40000,20000,1000,3,5,-90,35",
        {"value": 4e4, "contents_value": 2e4, "material": "manufactured", "design_level": float("nan")}
        | {"first_floor_m": 0.9144, "foundation": "crawlspace"},
    ),
    "nbi": (
        "STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FEATURES_DESC_006A,LAT_016,LONG_017,STRUCTURE_TYPE_043B\n"
        "0000A1,1,'PECK'S RUN  ',35091800,90033600,02\n0000A1,2,'I 40',35091800,090033600,02",
        {"asset_id": "0000A1", "lat": 35.155, "lon": -90.06, "design_code": 2},
    ),
    "nid": (
        "Data Last Updated:,2026-9-23\n"
        "NID ID,Latitude,Longitude,Primary Dam Type,Dam Types,NID Height (Ft),Volume (Cubic Yards)\n"
        "TN1,35,-90,Earth,Rockfill;Earth,50,0",
        {"kind": "dam", "dam_type": "earth;rockfill", "height_m": 15.24, "volume_m3": float("nan")},
    ),
    "nid codes": (
        "nidid,longitude,latitude,dam_type,nid_height\nCA1,-121,39,CNPG,10",
        {"dam_type": "concrete;gravity", "height_m": 3.048},
    ),
    "nld": (
        "SEGMENT_ID,SYSTEM_ID,EMBANKMENT_ID,SLOPE_LANDSIDE,SLOPE_WATERSIDE,WKT\n"
        '1,2,3,1:4,3:1,"LINESTRING Z (-90 35 0, -90 35.001 0)"',
        {"kind": "levee", "asset_id": "3", "landside_h_per_v": 4, "riverside_h_per_v": 3, "lat": 35.0005},
    ),
}


@pytest.mark.parametrize(("text", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_need_no_mapping(write, text, expected):
    assets = read_inventory(write("a.csv", text))
    assert assets["status"].tolist() == ["ok"]
    assert assets.iloc[0][list(expected)].to_dict() == pytest.approx(expected, nan_ok=True)


def test_the_main_dam_keeps_an_id_that_its_dikes_share(write):
    text = "nidid,longitude,latitude,nid_height\nCA1,-121,39,10\nCA1,-121,39.1,700\n"
    assert read_inventory(write("a.csv", text))["asset_id"].tolist() == ["CA1#2", "CA1"]


# A synthetic bridge, in the order of the NBI's items.
BRIDGE = {
    **{"STATE_CODE_001": 47, "STRUCTURE_NUMBER_008": "0000A1", "RECORD_TYPE_005A": "1", "LAT_016": 35091800},
    **{"LONG_017": 90033600, "YEAR_BUILT_027": 1968, "DEGREES_SKEW_034": 30, "STRUCTURE_FLARED_035": 0},
    **{"STRUCTURE_KIND_043A": 5, "STRUCTURE_TYPE_043B": 2, "MAIN_UNIT_SPANS_045": 3, "MAX_SPAN_LEN_MT_048": 24.4},
    **{"STRUCTURE_LEN_MT_049": 61.0, "DECK_WIDTH_MT_052": 12.8, "STRUCTURAL_EVAL_067": 6},
}
READ = {"asset_id": "0000A1", "state_code": 47, "lon": -90.06, "lat": 35.155, "year_built": 1968, "skew_deg": 30}
READ |= {"material_code": 5, "design_code": 2, "spans": 3, "max_span_m": 24.4, "length_m": 61, "deck_width_m": 12.8}
RECORD = "".join(
    [
        "474" + "0000A1".rjust(15) + "1" + "9" * 18 + "PECK'S RUN, EAST".ljust(68) + "9" * 24,  # to position 129
        "35091800" + "090033600" + "9" * 10 + "1968" + "9" * 15 + "0122" + "9" + "30" + "9" * 16 + "A" + "99",  # 201
        "5" + "02" + "999" + "003" + "9" * 7 + "00244" + "000610" + "9" * 10 + "0128" + "9999N",  # 247
    ]
).ljust(445, "9")


@pytest.mark.parametrize("name", ["TN20.txt", "TN20.zip", "TN20"])
def test_fixed_width_bridges(tmp_path, name):
    under, slipped = RECORD[:18] + "A" + RECORD[19:], RECORD[:50] + RECORD[51:]
    text = "\r\n".join([RECORD, under, slipped, RECORD[:230]])
    if name.endswith(".zip"):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("TN20.txt", text)
    else:
        (tmp_path / name).write_bytes(text.encode())
    bridges = read_inventory(tmp_path / name)
    assert bridges["status"].tolist() == ["ok", "damaged_row", "damaged_row"]
    assert bridges.iloc[0][list(READ)].to_dict() == pytest.approx(READ | {"asset_id": bridges["asset_id"][0]})
    assert bridges["asset_id"].str.startswith("0000A1").all()


@pytest.mark.filterwarnings("ignore:Normalized/laundered", "ignore:Column names longer")
@pytest.mark.parametrize(
    "repeats", [None, ["STRUCTURE1", "STRUCTUR_1", "STRUCTUR_2", "STRUCTUR_3"]], ids=["GDAL", "ArcGIS"]
)
def test_bridges_as_a_shapefile(tmp_path, repeats):
    table = pd.DataFrame([BRIDGE])
    table = table.rename(columns=dict(zip(table.filter(like="STRUCTURE_").columns[1:], repeats or (), strict=False)))
    gpd.GeoDataFrame(table, geometry=gpd.points_from_xy([-90.06], [35.155]), crs=4326).to_file(tmp_path / "a.shp")
    assert read_inventory(tmp_path / "a.shp").iloc[0][list(READ)].to_dict() == pytest.approx(READ)


def test_cut_bridge_columns_are_not_guessed_once_some_are_removed(write):
    path = write("a.csv", "STRUCTURE_,LAT_016,LONG_017,STRUCTUR_1,STRUCTUR_2\nA,35091800,90033600,5,2")
    with pytest.warns(InputWarning, match="cannot be told apart"):
        assert read_inventory(path)[["material_code", "design_code"]].isna().all(axis=None)


def test_faulty_r2d_bridges_are_named(write):
    header = "BridgeClass,NumOfSpans,MaxSpanLength,DeckWidth,type,lon,lat\n"
    rows = "9999,3,900,500,Bridge,-122,37\n502,3,ten,500,Bridge,-122,37\n502,3,500,Bridge,-122,37\n"
    with pytest.warns(InputWarning) as caught:
        bridges = read_inventory(write("a.csv", header + rows))
    assert bridges["status"].tolist() == ["ok", "ok", "damaged_row"]
    assert bridges["material_code"].dropna().tolist() == [5]
    said = " ".join(str(one.message) for one in caught)
    assert "BridgeClass is not a code of NBI item 43 in 1 row (row 2: '9999')" in said
    assert "MaxSpanLength is not a number in 1 row (row 3: 'ten')" in said


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("nidid,lon,lat,nid_height,volume\nA,-121,39,10,99\nA,-121,39.1,10,99", "size_copied"),
        ("id,lon,lat,leveeLengthInMiles,floodwallLengthInMiles\n1,-90,35,2,1", "has_floodwall"),
        (LAYOUTS["hazus tables, in thousands"][0], "special_code"),
    ],
)
def test_flags_survive_a_second_reading(write, tmp_path, text, flag):
    read_inventory(write("a.csv", text)).to_csv(tmp_path / "b.csv", index=False)
    assert read_inventory(tmp_path / "b.csv")["flags"].str.contains(flag).all()
