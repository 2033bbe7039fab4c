"""SBML and Antimony: the rates are libRoadRunner's, and what would change the meaning is refused."""

import sys
from fractions import Fraction

import antimony
import attrs
import libsbml
import pytest
import sympy

from cara import CaraError, InvalidInput
from cara_zeros import equilibria, limit_cycles, solve
from cara_zeros.formats import load_model, load_system
from support.pages import DOCS
from support.roadrunner_rates import differences

FEATURES = {
    "stoichiometry": "J: 2 A + B -> 3 C; 0.3*A^2*B; K: C -> 1.5 A; C; A = 1; B = 2; C = 3",
    "compartments": """compartment c = 2, d = 0.5; species A in c, B in d
        J: A -> B; c*A - d*B^2; A = 1; B = 3""",
    "amounts": "compartment c = 4; substanceOnly species A in c; species B in c; J: A -> B; A*B; A = 2; B = 3",
    "boundary species": "species $S, A; J: $S -> A; S/(1 + A); K: A -> ; A; S = 5; A = 1",
    "functions": """function hill(x, k) x^2/(k^2 + x^2) end
        function twice(k, x) 2*hill(x, k) end
        J: -> A; twice(0.5, A); K: A -> ; A; A = 1""",
    "assignment rules": "v := k*w; w := A + B; J: A -> B; v*A; k = 3; A = 1; B = 2",
    "rate rules": "compartment c = 3; species A in c; A' = p - A; p' = A*p - 1; A = 1; p = 2",
    "a growing compartment": "compartment c; species A in c; c' = 0.1*A; J: A -> ; c*A^2; c = 2; A = 3",
    "initial assignments": "J: A -> B; k*A; k = 2*B + 1; A = k/2; B = 3",
    "a rate in a rate": "J: A -> B; A*B; K: B -> ; J/2; A = 1; B = 3",
    "pieces": """J: A -> ; piecewise(A, A < 1 && B > 0.1, A^2, A >= 1.5, 7)
        K: B -> ; piecewise(A, A > B, B); A = 1; B = 1""",
    "the table": "J: A -> ; exp(A)*ln(A) + log10(A) + root(3, A) + sec(A) + arctan(A) + abs(A - 1) + A^0.3*pi; A = 1",
}


def as_sbml(text, level=3):
    antimony.clearPreviousLoads()
    assert antimony.loadAntimonyString(text) > 0, antimony.getLastError()
    document = libsbml.readSBMLFromString(antimony.getSBMLString(antimony.getMainModuleName()))
    assert level == 3 or document.setLevelAndVersion(2, 4, False)
    return libsbml.writeSBMLToString(document)


def edited(text, edit, level=3):
    document = libsbml.readSBMLFromString(as_sbml(text, level))
    edit(document.getModel())
    return libsbml.writeSBMLToString(document)


@pytest.fixture
def load(tmp_path):
    def load(text, name="model.xml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_model(tmp_path / name)

    return load


def states(model, **options):
    return [[float(x) for x in q.point] for q in equilibria(model, **options)]


@pytest.mark.parametrize("feature", FEATURES)
def test_the_rates_are_those_of_libroadrunner(load, feature):
    for level in (2, 3):
        sbml = as_sbml(FEATURES[feature], level)
        assert list(differences(sbml, load(sbml).field())) == []
    assert list(differences(sbml, load(FEATURES[feature], "model.ant").field())) == []


def test_the_comparison_sees_a_wrong_rate(load):
    field = load(sbml := as_sbml(FEATURES["compartments"])).field()
    wrong = attrs.evolve(field, rates=(field.rates[0], field.rates[1] * Fraction(1_000_001, 1_000_000)))
    assert {complaint[:13] for complaint in differences(sbml, wrong)} == {"the rate of B"}


@pytest.mark.parametrize("level", [2, 3])
def test_a_local_parameter_hides_a_global_one(load, level):
    def hide(model):
        law = model.getReaction("K").getKineticLaw()
        local = law.createLocalParameter() if level == 3 else law.createParameter()
        local.setId("k")
        local.setValue(4)

    model = load(sbml := edited("J: -> A; k; K: A -> ; k*A; k = 1; A = 1", hide, level))
    assert list(differences(sbml, model.field())) == []
    assert states(model) == [[0.25]]
    assert states(model, parameters={"k": 2}) == [[0.5]]
    assert states(model, parameters={"K.k": 8}) == [[0.125]]


def test_a_conversion_factor_scales_the_changes_of_a_species(load):
    sbml = edited("J: A -> B; A; f = 3; A = 1; B = 2", lambda model: model.getSpecies("B").setConversionFactor("f"))
    assert list(differences(sbml, load(sbml).field())) == []
    assert states(load(sbml)) == [[0, 5]]


def test_a_law_holds_for_amounts_and_an_initial_value_sets_its_total(load):
    model = load("compartment c = 2, d = 0.5; species A in c, B in d; J: A -> B; A - B; A = 1; B = 1", "two.ant")
    assert (model.variables, equilibria(model).laws) == (("A", "B"), ("4*A + B = 5",))
    assert states(model, parameters={"B": 6}) == [[2, 2]]
    assert [complex(z) for z in equilibria(model)[0].eigenvalues] == [-2.5]


def test_species_are_at_least_0_unless_the_box_says_otherwise(load):
    model = load("J: -> A; 4 - A^2; p' = A - p^2; A = 1; p = 1", "model.ant")
    assert [A for A, _ in states(model)] == [2, 2]
    assert states(load("J: -> A; 4 - A^2; A = 1", "model.ant"), box={"A": (-5, 5)}) == [[-2], [2]]


def test_a_number_means_the_decimal_that_was_written(load):
    source = "J: -> A; 0.1 - A; A = 0"
    for text, name in [(source, "model.ant"), (as_sbml(source), "model.xml")]:
        assert equilibria(load(text, name))[0].point[0].digits(30) == "0.1" + "0" * 29
    (q,) = equilibria(load("J: -> A; 0.12345678901234567891 - A; A = 0", "model.ant"))
    assert q.point[0].digits(22) == "0.1234567890123456789100"


def test_a_long_number_is_not_taken_for_the_short_one_beside_it(load):
    (q,) = equilibria(load("J: -> A; k; K: A -> ; 3*A; k = 1.0000000000000002; A = 0", "model.ant"))
    assert (q.point[0].exact, q.eigenvalues[0].real.digits(20)) == (
        Fraction("1.0000000000000002") / 3,
        "-3." + "0" * 20,
    )
    (q,) = equilibria(load("J: -> A; 1.0000000000000002 - 1 - A; A = 0", "model.ant"))
    assert q.point[0].exact == Fraction("2e-16")


@pytest.mark.parametrize(
    "math",
    [
        *(f"<cn>{text}</cn>" for text in ("2,5", "1/2", "1.5D3", "1e-400", "1<sep/>2")),
        '<cn type="integer">1e3</cn>',
        '<cn type="integer" base="2">11</cn>',
        '<cn type="rational">1.5<sep/>2</cn>',
        '<cn type="e-notation">1<sep/>2.5</cn>',
        "<apply><log/><cn>8</cn><logbase><cn>2</cn></logbase></apply>",
        "<apply><root/><degree><cn>3</cn></degree></apply>",
    ],
)
def test_mathml_that_libsbml_would_misread_is_refused(load, math):
    with pytest.raises(InvalidInput, match=r"line \d+: .*(no decimal number|too small|belongs between)"):
        load(as_sbml("J: -> A; k - A; A = 1; k = 2").replace("<ci> k </ci>", math))


@pytest.mark.parametrize("level", [2, 3])
def test_a_constant_species_keeps_its_amount_in_a_growing_compartment(load, level):
    text = "compartment c; species $S in c, A in c; S = 6; c = 1; c' = 2 - c; J: -> A; c*(S - A); A = 1"
    model = load(sbml := edited(text, lambda model: model.getSpecies("S").setConstant(True), level))
    assert list(differences(sbml, model.field())) == []
    assert states(model) == [[3, 2]]


@pytest.mark.parametrize("size", ["1 + abs(x)", "max(1, 1 + x)", "1 + sqrt(x^2)", "1 + (x^2)^(1/3)", "(x + 1)^1.5"])
def test_a_state_counts_where_the_size_of_its_compartment_has_no_slope(load, size):
    text = f"compartment c; c := {size}; x = 1; x' = -x; species A in c = 1; J: -> A; 2 - A"
    assert states(load(text, "model.ant")) == [[2, 0]]


def test_a_species_with_a_rule_is_at_least_0_too(load):
    text = "species X, Y; Y := 3 - X; J: -> X; Y^2; K: X -> ; 4; X = {}"
    with pytest.warns(UserWarning, match="at least 0 too.*: Y"):
        assert states(model := load(text.format(0), "model.ant")) == [[1]]
    with pytest.warns(UserWarning, match="at least 0 too"):
        assert states(model, parameters={"X": 4}) == [[1]]
    assert states(model, box={"Y": "real"}) == [[1], [5]]
    assert states(model, box={"Y": (-3, 1)}) == [[5]]
    assert states(load(text.format(4), "model.ant")) == [[1], [5]]


def test_a_face_on_which_a_rate_is_undefined_is_named_and_the_advice_works(load):
    with pytest.warns(UserWarning, match="undefined where x = 0"):
        assert states(load("J: -> x; 3/(1 + 1/x) - x; x = 1", "model.ant")) == [[2]]
    assert states(load("J: -> x; 3*x/(x + 1) - x; x = 1", "model.ant")) == [[0], [2]]


@pytest.mark.parametrize(
    "rate", ["piecewise(9, A > 2 && ln(A - 2) > 1, 1)", "piecewise(1, A <= 2 || ln(A - 2) <= 1, 9)"]
)
def test_a_condition_may_be_undefined_where_an_earlier_one_decides(load, rate):
    assert states(load(f"J: -> A; {rate} - A; A = 1", "model.ant")) == [[1], [9]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("J: A -> ; A; A = 1; E: at A < 0.5: A = 1", "events are not supported.* E"),
        ("J: A -> ; delay(A, 1); A = 1", "a delay"),
        ("J: A -> ; k*A; k := 1 + time; A = 1", "in k, explicit time"),
        ("J: A -> ; floor(A); A = 1", "floor"),
        ("J: A -> ; k*A; A = 1; var k; 0 = k - 2", "algebraic rules"),
        ("J: A -> ; A; A = 1; constraint: A > 0.5", "constraints"),
        ("J: A -> B; ; A = 1; B = 1", "rate law"),
        ("J: A -> ; k*A; A = 1", "k has no value"),
        ("compartment c = sin(pi); species A in c; J: A -> ; A; A = 1", "compartment c is not above 0"),
        ('import "other.ant"\nJ: A -> ; A; A = 1', "import is not supported"),
        ("J: A -> -> B", "cannot be read as Antimony"),
    ],
)
def test_what_would_change_the_meaning_is_refused_by_name(load, text, message):
    with pytest.raises(InvalidInput, match=message):
        equilibria(load(text, "model.ant"))


def test_a_fast_reaction_is_refused(load):
    with pytest.raises(InvalidInput, match="fast"):
        load(edited("J: A -> B; A; A = 1; B = 1", lambda model: model.getReaction(0).setFast(True), 2))


def test_an_entity_reads_no_other_file(load, tmp_path):
    (other := tmp_path / "other.txt").write_text("7")
    head, body = as_sbml("J: A -> ; 2*A; A = 1").split("\n", 1)
    with pytest.raises(InvalidInput, match="DOCTYPE"):
        load(f'{head}<!DOCTYPE sbml [<!ENTITY x SYSTEM "{other.as_uri()}">]>{body.replace("> 2 <", ">&x;<")}')


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parameters": {"decy": 1}}, "Did you mean decay"),
        ({"parameters": {"v": 1}}, "given by a rule"),
        ({"box": {"decay": (0, 1)}}, "no variable decay"),
        ({"initial": [1]}, "its own initial values"),
        ({"parameters": {"decay": "2*E"}}, "cannot use E"),
        ({"box": {"A": sympy.Interval.open(0, 1)}}, "open end"),
        ({"box": [sympy.Interval.open(0, 1)]}, "open end"),
    ],
)
def test_a_value_that_fits_nothing_is_refused(load, options, message):
    with pytest.raises(InvalidInput, match=message):
        equilibria(load("J: A -> ; v; v := decay*A*E; E = 1; decay = 1; A = 1", "model.ant"), **options)


def test_without_the_extra_the_message_says_what_to_install(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(CaraError, match="extra `models`: pip install python-libsbml"):
        load("<sbml/>")


@pytest.mark.parametrize(
    ("program", "text"),
    [
        ("XPP", "# a neuron\ndv/dt=v-v^3-w\nw'=a*(v-w)\npar a=0.1\ndone\n"),
        ("PHCpack", "2\n x^2 + y^2 - 1;\n x - y;\n"),
        ("msolve", "x, y\n0\nx^2+y^2-1,\nx-y\n"),
    ],
)
def test_the_format_of_another_program_is_named(tmp_path, program, text):
    (path := tmp_path / "system.txt").write_text(text)
    with pytest.raises(InvalidInput, match=f"format of {program}") as caught:
        load_system(path)
    assert "quotes" not in str(caught.value)


@pytest.mark.parametrize(("ask", "advice"), [(solve, r"equilibria\(model\)"), (limit_cycles, "as formulas")])
def test_calls_that_take_no_model_say_what_to_do(ask, advice):
    with pytest.raises(CaraError, match=advice):
        ask(load_model(DOCS / "examples" / "switch.ant"))
