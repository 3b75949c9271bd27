import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from rte_ros.errors import InputError
from rte_ros.world.waypoints import (
    MAX_WAYPOINTS,
    load_waypoints,
    parse_point,
    parse_pose,
    waypoints_from_csv,
)

ROUTE = [(1.5, -2.25), (3.0, 0.35)]


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, name="route.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return load_waypoints(tmp_path / name)

    return write_and_load


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1.5,-2.25\n3,0.35\n",
        "1.5,-2.25\r\n3,0.35",
        "X;Y\r1,5;-2,25\r3;0,35\r",
        "1,5;-2,25\n3;0,35\n;\n;\n",
        "1,5\t-2,25\n3\t0,35\n",
        "1,5 -2,25\n3   0,35\n",
        '"x","y"\n"1,5","-2,25"\n"3","0,35"\n',
        "sep=;\nx;y\n1,500;-2,250\n3,000;0,350\n",
        "Route to the dock, 2026-03-01\n\n# by hand\nx, y\n1.5, -2.25  # door\n  \n3, .35,\n",
        "Route 2\n1.5,-2.25\n3,0.35\n",
        "Hall B, morning round\n1.5,-2.25\n3,0.35\n",
        "2026-03-01\n1.5,-2.25\n3,0.35\n",
        "x y route\n1.5,-2.25\n3,0.35\n",
        'name,Y [m],id,X [m]\n"door, left",-2.25,1,1.5\n"two\nlines",0.35,2,3\n',
        "x,y,note\n1.5,-2.25,left, then right\n3,0.35,Door #2\n",
        "x (mm),y (cm)\n1500,-225\n3000,35\n",
        "pos_x_mm;pos_y_mm\n1.500,0;-2 250,0\n3.000;350\n",
        'x in mm,y in mm\n"1,500.0","-2,250"\n"3,000",350\n',
        "x,y\ncm,cm\n150,-225\n300,35\n",
        "x,y,unit\n150,-225,cm\n3,0.35,m\n",
        "# units: mm\n1500,-2250\n3000,350\n",
        "150 cm -2.25 m\n3m 350mm\n",
        "x (m)  y (m)\n1.5  -2.25\n3  0.35\n",
        "# y x\n-2.25e+00 1.5e+00\n3.5E-01 3\n",
        "#,x,y\n1,1.5,-2.25\n2,3,0.35\n",
        "pose.position.x,pose.position.y,pose.orientation.x\n1.5,-2.25,0\n3,0.35,0\n",
        "door,1.5,-2.25\ndock,3,0.35\n",
        "1.5,-2.25,0\n3,0.35,1.57\n",
        "(1.5, -2.25),\n(3, 0.35)\n",
        "| x | y |\n|---|---|\n| 1.5 | -2.25 |\n| 3 | 0.35 |\n",
        "x,y\n\uff11.\uff15,\u22122.25\n3\u00a0,0.35\n",
        "x,y\n1.5,-2.25\n\ufeffx,y\n3,0.35\n",
        "```csv\nx,y\n1.5,-2.25\n3,0.35\n```\n",
    ],
)
def test_every_dialect_of_csv_gives_the_same_route(load, text):
    assert load(text) == ROUTE


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((code, "Tür") for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("cp1252", "Tür"),
        ("cp1251", "дверь"),
        ("cp932", "表ドア"),
    ],
)
def test_every_encoding_gives_the_same_route(load, encoding, name):
    assert load(f"{name}\nn;x;y\n{name};1,5;-2,25\nb;3;0,35\n", encoding=encoding) == ROUTE
    assert load(f"# {name}\n- [1.5, -2.25]\n- [3, 0.35]\n", "r.yaml", encoding) == ROUTE


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("x,y\n1,2\n3,\n", 3, "y is missing"),
        ("1.5\n3,4\n", 1, "y is missing"),
        (",2\n3,4\n", 1, "x is missing"),
        ("x,y\n1,2\n\nnan,2\n", 4, "not a finite number"),
        ("nan,inf\n1,2\n", 1, "not a finite number"),
        ("x,y\n1e999,2\n", 2, "not a finite number"),
        ("x,y\n1e30,2\n", 2, "within"),
        ("one,2\n3,4\n", 1, "not a number"),
        ("1.O,2.O\n3,4\n", 1, "no columns named x and y"),
        ("1.5;2\n3,4\n5,6\n", 1, "not a number"),
        ("x,y\n1,2\n#DIV/0!,4\n", 3, "not a number"),
        ("x,y\n1_0,2\n", 2, "not a number"),
        ("x,y\n1,5,2,5\n", 2, "semicolons"),
        ("1,5,2,5\n3,0,4,5\n", 1, "decimal commas"),
        ("1,2\n3,5,4\n", 2, "decimal commas"),
        ("1,0.5,2\n2,3.5,4\n", 1, "x or a count"),
        ("x\ty\n1,250\t2\n", 2, "1.25 or 1250"),
        ("x;y\n1,5;1.250\n", 2, "1.25 or 1250"),
        ("x_mm;y_mm\n1.250;300\n", 2, "1.25 or 1250"),
        ("lat,lon\n48.1,11.5\n", 1, "no columns named x and y"),
        ("x_px,y_px\n48,11\n", 1, "no columns named x and y"),
        ("x (px),y (px)\n48,11\n", 1, "unknown unit"),
        ("x (mm),y\n48,11\n", 1, "only one of x and y"),
        ("x (mm),y (mm)\n48 cm,11\n", 2, "another unit"),
        ("x,y,X\n1,2,3\n", 1, "rename one"),
        ("1,2\nx,y\n3,4\n", 1, "above the header"),
        ('x,y,note\n1,2,"a\n3,4,b\n5,6,"\n', 2, "quotation mark"),
        ("name,x,y\na,1,2\nTotal,1,2\n", 3, "totals"),
        ("x,y,yaw,p0,p1\n1,2,0,0,0\n", 1, "repertoire"),
    ],
)
def test_doubtful_csv_is_refused_with_file_line_and_cause(load, text, line, cause):
    with pytest.raises(InputError, match=f"route.csv, line {line}: .*{cause}"):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        "- [1.5, -2.25]\n- [3, 35e-2]\n",
        "- {X: 1.5, Y: -2.25, name: door}\n- y: 0,35\n  x: '3'\n",
        "---\nwaypoints: [[1.5, -2.25, 0], [3, 0.35, 1]]\n---\n",
        "units: mm\nwaypoints:\n- [1500, -2250]\n- 3000, 350\n",
        "- {x_cm: 150, y_cm: -225}\n- {x: 3 m, y: 350 mm}\n",
        "waypoints:\n  b: {pose: [1.5, -2.25, 0], orientation: [1, 0, 0, 0]}\n  a: [3, 0.35]\n",
        "poses:\n- pose: {position: {x: 1.5, y: -2.25}}\n- dock: [3, 0.35]\n",
        "- !!python/tuple [1.5, -2.25]\n-\u00a0[3,\u00a00.35]\n",
        '[{"x": 1.5, "y": -2.25}, {"x": 3, "y": 0.35}]',
    ],
)
@pytest.mark.parametrize("name", ["route.YAML", "route"])
def test_every_form_of_yaml_gives_the_same_route(load, text, name):
    assert load(text, name) == ROUTE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("- [1, 2]\n- [3, .nan]\n", "finite"),
        ("- [1, 2]\n- [3, yes]\n", "not a number"),
        ("- [1, 2]\n- {x: 3}\n", "y is missing"),
        ("- x: 1\n  y:\n", "y is missing"),
        ("- [1, 2]\n- [3,5, 4,5]\n", "must be"),
        ("- [1, 2]\n- [3,5, 4]\n", "decimals with a point"),
        ("- [1, 2]\n- {x: 3,5, y: 4}\n", "decimals with a point"),
        ("- x: 1\n  x: 2\n", "already given"),
    ],
)
def test_doubtful_yaml_is_refused_with_file_line_and_cause(load, text, cause):
    with pytest.raises(InputError, match=f"route.yaml, line 2: .*{cause}"):
        load(text, "route.yaml")


@pytest.mark.parametrize(
    ("text", "name"), [("x,y\n", "a.csv"), ("# x\n", "a.csv"), ("[]", "a.yaml")]
)
def test_a_file_without_waypoints_is_refused(load, text, name):
    with pytest.raises(InputError, match="no waypoints"):
        load(text, name)


def test_the_number_of_waypoints_is_limited(load):
    assert len(load("x,y\n" + "1,2\n" * MAX_WAYPOINTS)) == MAX_WAYPOINTS
    for line, name in (("1,2\n", "a.csv"), ("- 1,2\n", "a.yaml")):
        with pytest.raises(InputError, match="limit of 10,000"):
            load(line * (MAX_WAYPOINTS + 1), name)


COORDINATE = st.integers(-(10**6), 10**6).map(lambda millimetres: millimetres / 1000)


@given(
    st.lists(st.tuples(COORDINATE, COORDINATE), min_size=1), st.sampled_from(",;\t "), st.booleans()
)
def test_any_route_survives_any_separator(route, separator, header):
    text = f"x{separator}y\n" * header + "".join(f"{x}{separator}{y}\n" for x, y in route)
    assert waypoints_from_csv(text.replace(".", ",") if separator == ";" else text, "r") == route


@given(st.text('xy01.,;"#-e \t\n(m)|', max_size=30))
@example('sep="\n1"2')
@example(",\n1")
def test_any_text_is_a_route_or_an_input_error(text):
    try:
        assert waypoints_from_csv(text, "route.csv")
    except InputError as error:
        assert str(error).startswith("route.csv")


def test_typed_points_and_poses():
    for text in ("-1.5,2", " -1.5, 2 ", "(-1.5, 2)", "-1,5;2", "\u22121.5 2", "-150cm,2m"):
        assert parse_point(text) == (-1.5, 2)
    assert parse_pose("-1,-2") == (-1, -2, 0)
    assert parse_pose("-1,-2,90deg").yaw == pytest.approx(1.5707963)


@pytest.mark.parametrize("text", ["", "1", "1,", "1,5,2", "a,b", "nan,1", "1,inf", "1e300,0"])
def test_a_mistyped_point_is_refused(text):
    with pytest.raises(InputError):
        parse_point(text)
