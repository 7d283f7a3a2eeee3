import re

import pytest
import yaml
from helpers import CASES, case
from hypothesis import given
from hypothesis import strategies as st

import ionflow
from ionflow.case import units

CLEAN = (CASES / "gramicidin.yaml").read_text()


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "pore.yaml").write_bytes(text.encode(encoding))
        return ionflow.load_case(tmp_path / "pore.yaml")

    return load


def changed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, newline):
    text = changed("1.5 nm", "15 Å").replace("0.5 nm", "0.0005 µm").replace("300 K", "26.85 °C")
    assert load(text.replace("\n", newline), encoding) == case("gramicidin")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("  ", "\t"),
        (": ", ":\t"),
        ("0.1 V", "0.1V"),
        ("0.1 V", "100 mV"),
        ("0.1 V", "+1E2\u00a0mV"),
        ("0.1 V", "“0.1 V”"),
        ("1.33e-9 m^2/s", "1.33e-5 cm2/s"),
        ("1.33e-9 m^2/s", "1.33e−5 cm²/s"),
        ("1.33e-9 m^2/s", "1.33 nm**2/ns"),
        ("1.33e-9 m^2/s", "1.33e-9 m² s⁻¹"),
        ("-1 e", "−1 e"),
        ("-1 e", "-1e"),
        ("valence: -1", "valence: −1"),
        ("valence: 1", "valence: +1"),
        ("0.1 M", "100 mM"),
        ("0.1 M", "1e5 μM"),
        ("0.1 M", "0.1 mol/L"),
        ("0.1 M", "100 mol/m3"),
        ("0.6 W/m/K", "0.6 W/(m·K)"),
        ("0.6 W/m/K", "0.6 W m-1 K-1"),
        ("22.99 u", "22.99 Da"),
        ("300 K", "26.85℃"),
        ("model: thd", "model: THD"),
        ("model: thd", "model: vTHD"),
        ("uniform", "Uniform"),
        ("name:", "---\n# a comment\nname:"),
    ],
)
def test_spellings(load, old, new):
    assert load(changed(old, new)) == case("gramicidin")


@pytest.mark.parametrize(("name", "encoding"), [("канал", "cp1251"), ("通道", "gbk")])
def test_other_code_pages_are_refused_not_garbled(load, name, encoding):
    with pytest.raises(ionflow.CaseError, match="save it as UTF-8"):
        load(changed("gramicidin", name), encoding)


def test_tabs_in_block_style(load):
    text = (CASES / "conical_pore.yaml").read_text()
    assert (
        load(text.replace("  ", "\t")) == load(text.replace("    ", "\t")) == case("conical_pore")
    )


def test_anchors(load):
    text = re.sub(r"  right: .*", "  right: {<<: *bath}", changed("left: {", "left: &bath {"))
    assert load(text) == case("gramicidin")


@pytest.mark.parametrize("name", ["NO", "Na+", "Ca2+", "on", "null", "1", "SO₄²⁻"])
def test_species_names_stay_text(load, name):
    solution = ionflow.solve(load(changed("Na:", f"{name}:")))
    assert solution.current == ionflow.solve(case("gramicidin")).current
    assert f"concentration_{name}_M" in solution.profiles


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.1 V", "0.1", "line 13: voltage: 0.1 has no unit; write for example 100 mV"),
        ("0.1 V", "0.1 nm", "voltage: 'nm' is not a unit of voltage"),
        ("0.1 V", "100 mv", "voltage: 'mv' is not a known unit"),
        ("0.1 V", "100 °C", "voltage: '°C' is not a unit of voltage"),
        ("0.1 V", "0,1 V", "voltage: '0,1 V' has a comma"),
        ("0.1 V", "1 000 mV", "voltage: cannot read the unit"),
        ("0.1 V", "nan V", "voltage: 'nan V' is not a finite number"),
        ("0.1 V", ".nan", "voltage: '.nan' is not a finite number"),
        ("0.1 V", "1e999 V", "voltage: '1e999 V' is not a finite number"),
        ("0.1 V", "9**9**9 V", "Arithmetic is not evaluated"),
        ("0.1 V", "1 V*9**9**9", "Arithmetic is not evaluated"),
        ("0.1 V", "1/2 V", "Arithmetic is not evaluated"),
        ("0.1 V", "", "voltage: this has no value"),
        ("0.1 V", "[0.1 V]", "voltage: expected a number with a unit"),
        ("voltage: 0.1 V\n", "", "voltage: this key is required"),
        ("voltage:", "votlage:", "votlage: unknown key; did you mean 'voltage'?"),
        (
            "voltage:",
            "voltage: 1 V\nvoltage:",
            "line 14: voltage: duplicate key, first given on line 13",
        ),
        ("Na: 0.1 M", "Na: 0,1 M", "baths.left.concentrations.Na: '0,1 M' has a comma"),
        ("Na: 0.1 M", "Na: 0.2 M", "baths.left.concentrations: the bath is not electroneutral"),
        ("Na: 0.1 M", "Na: -0.1 M", "Na: a concentration must not be negative"),
        ("Na: 0.1 M", "NA: 0.1 M", "did you mean 'Na'?"),
        ("{Na: 0.1 M, Cl: 0.1 M}}\n  r", "{}}\n  r", "no ions to balance the fixed charge"),
        (
            "length: 1.5 nm",
            "length: -1.5 nm",
            "line 8: regions.1.length: a length must be positive",
        ),
        ("length: 1.5 nm", "length: 1.5 m", "outside the accepted range"),
        ("radius: 0.2 nm", "radius: [0,2 nm]", "regions.0.radius.0: '0,2 nm' has a comma"),
        ("radius: 0.2 nm", "radius: [1 nm]", "one radius, or [left, right]"),
        ("permittivity: 5", "permittivity: 5,5", "permittivity: '5,5' has a comma"),
        ("permittivity: 5", "permittivity: NaN", "permittivity: 'NaN' is not a finite number"),
        ("-1 e", "-1 V", "'V' is not a unit of fixed charge"),
        ("valence: 1", "valence: 1.5", "valence: expected a whole number"),
        (", mass: 22.99 u", "", "species.Na.mass: model thd needs it"),
        ("300 K", "27 C", "'C' is not a unit of temperature; write for example 300 K or 27 °C"),
        ("model: thd", "model: hd", "model: this should be 'pnp', 'et' or 'thd'"),
        ("model: thd", "model: thd\nmobility: arrhenius", "mobility: an activation energy goes"),
        ("model: thd", "model: thd\ntolerance: 1e-4", "`mesh` already sets the accuracy"),
        ("Na:", "fluid:", "this name stands for the water"),
        (
            "elements: 200",
            "elements: 1e9",
            "mesh.elements: this should be less than or equal to 1000000",
        ),
        ("regions:", "regions: [", "not valid YAML"),
        ("model: thd", "model: thd\n---", "several documents"),
    ],
)
def test_faults_name_file_key_and_cause(load, old, new, message):
    with pytest.raises(ionflow.CaseError) as raised:
        load(changed(old, new))
    assert "pore.yaml" in str(raised.value)
    assert message in str(raised.value)
    assert "\n" not in str(raised.value)


def test_pnp_needs_one_temperature():
    with pytest.raises(ionflow.CaseError, match="pnp is isothermal"):
        case("gramicidin_hot_left").replace(model="pnp")


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
REGION = "  - {length: 1 nm, radius: 1 nm, permittivity: 5}\n"
SPECIES = "".join(
    f"  S{n}: {{valence: 0, diffusivity: 1e-9 m^2/s, mass: 1 u}}\n" for n in range(20)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("just words", "expected keys with values"),
        ("\0\1\2\0\0\0\0", "not a text file"),
        ("#" * 300_000, "larger than the limit"),
        ("[" * 100_000, "nesting is limited"),
        ("a: &a [*a]", "nesting is limited"),
        (BOMB, "limited to 20000 values"),
        (changed("regions:\n", "regions:\n" + 200 * REGION), "limit is 1 to 200 regions"),
        (changed("species:\n", "species:\n" + SPECIES), "limit is 1 to 20 species"),
        (changed("0.1 V", "1 " + "V" * 100), "limited to 80 characters"),
    ],
    ids=range(10),
)
def test_limits(load, text, message):
    with pytest.raises(ionflow.CaseError, match=message):
        load(text)


def test_a_matrix_too_large_for_memory_is_refused():
    many = {
        f"species.S{n}": {"valence": 0, "diffusivity": "1e-9 m^2/s", "mass": "9 u"}
        for n in range(4)
    }
    baths = {f"baths.*.concentrations.S{n}": "1 mM" for n in range(4)}
    with pytest.raises(ionflow.CaseError, match="use fewer elements"):
        ionflow.solve(case("gramicidin").replace({**many, **baths, "mesh.elements": 10**6}))


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "none.yaml", tmp_path):
        with pytest.raises(ionflow.CaseError, match="cannot be read"):
            ionflow.load_case(path)


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_case_survives_being_written_and_read(load, path):
    original = ionflow.load_case(path)
    assert load(yaml.safe_dump(original.to_dict(), sort_keys=False)) == original


def test_replace():
    original = case("gramicidin")
    warm = original.replace({"baths.*.temperature": "37 °C", "regions.1.radius": "1 nm"}, mesh=None)
    assert (warm.baths.left.temperature, warm.baths.right.temperature) == (310.15, 310.15)
    assert [region.radius[0] for region in warm.regions] == [2e-10, 1e-9, 2e-10]
    assert (warm.mesh.elements, original.mesh.elements) == (None, 200)
    for key, message in [
        ("regions.7.radius", "no '7'"),
        ("bath.left", "'baths'"),
        ("volts", "unknown key"),
        ("voltage.x", "no 'x'"),
    ]:
        with pytest.raises(ionflow.CaseError, match=message):
            original.replace({key: "1 nm"})


@given(st.text("0123456789.,+-eE */^()²⁻°µmMVnsKCÅ_", max_size=14))
def test_any_quantity_is_a_number_or_a_plain_error(text):
    try:
        outcome = units.VOLTAGE.parse("1" + text)
    except ValueError as error:
        outcome = str(error)
    assert abs(outcome) <= 1e3 if isinstance(outcome, float) else re.search("write|check", outcome)
