import pytest

from rte_ros.errors import InputError
from rte_ros.importer import limits
from rte_ros.importer.expansion import expand


def xacro(text):
    return f'<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{text}</robot>'


def test_packages_are_found_around_the_file_or_as_given(tmp_path):
    for folder, name in (("src/clone-main", "own"), ("src/parts", "beside"), ("far", "given")):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "package.xml").write_text(f"<package><name>{name}</name></package>")
        (tmp_path / folder / "part.xacro").write_text(xacro(f'<link name="$(arg side)_{name}"/>'))
    file = tmp_path / "src/clone-main/robot.urdf"
    names = ("own", "beside", "given")
    file.write_text(
        xacro("".join(f'<xacro:include filename="$(find {name})/part.xacro"/>' for name in names))
    )
    robot = expand(file, {"given": tmp_path / "far"}, {"side": "left"})
    assert [link.get("name") for link in robot] == [f"left_{name}" for name in names]
    with pytest.raises(InputError, match="add --package given=PATH"):
        expand(file, {}, {"side": "left"})


DOUBLING = '<xacro:macro name="m0"><a><b/><b/><b/><b/><b/><b/><b/></a></xacro:macro>' + "".join(
    f'<xacro:macro name="m{k + 1}"><xacro:m{k}/><xacro:m{k}/></xacro:macro>' for k in range(40)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        pytest.param(xacro(" " * limits.MAX_BYTES), "limit is 4 MB", id="size"),
        pytest.param(xacro("<link/>" * 501), "501 links, and the limit is 500", id="links"),
        pytest.param(xacro('<xacro:include filename="r.xacro"/>'), "more includes", id="includes"),
        pytest.param(xacro(DOUBLING + "<xacro:m40/>"), "20,000 elements", id="macros"),
        pytest.param('<!DOCTYPE r [<!ENTITY a "b">]><robot/>', "entities", id="entities"),
    ],
)
def test_a_file_past_a_limit_is_refused(tmp_path, text, cause):
    (tmp_path / "r.xacro").write_text(text)
    with pytest.raises(InputError, match=cause):
        expand(tmp_path / "r.xacro", {}, {})


def test_an_endless_expression_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANSION_SECONDS", 0.3)
    (tmp_path / "r.xacro").write_text(xacro('<link name="${9**9**9}"/>'))
    with pytest.raises(InputError, match="ran past the limit"):
        expand(tmp_path / "r.xacro", {}, {})
