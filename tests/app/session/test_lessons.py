"""Reading lesson files, and answering them from data."""

import re
from dataclasses import replace

import pytest

import needles
from app.session.lessons.library import load_library
from app.session.lessons.model import SIGHTS
from app.session.lessons.quantities import MEASURES
from app.session.lessons.reader import read_lesson
from app.session.link import query_of, state_from
from app.session.state import VIEWS
from app.views.lessons.answers import answer
from app.views.live.view import CHARTS as LIVE_CHARTS
from app.views.theory.view import CHARTS as THEORY_CHARTS
from needles.atlas import shipped
from needles.errors import InputError
from needles.locations import ASSETS, LESSONS_VARIABLE
from needles.measure.results import Estimate

LESSON = """# Größe
A summary.

## First
set: Pe = 62, n*=0
look: ocf
Text with $v^2$.

### Predict
How long?
measure: tau_rot
- Short [below 0.5]
- About 1 [0.5 to 2]
- Long [above 2]

### Answer
set: kl=0.5
It is {{ tau_rot }}.

## Second
### Predict
Why?
### Answer
Because.
"""
# The option that each shipped answer's text takes for granted.
TAUGHT = {
    "free-swimmer": [2, 1, 2],
    "the-tube": [2, 0, 1, 2],
    "crowded-is-faster": [2, 2, 1, 3],
    "reading-an-isf": [1, 2, 0, 0],
    "where-the-theory-fails": [0, 1, 0, 1],
    "who-opens-the-cage": [1, 2, 1],
    "how-thin-is-thin": [1, 2, 1, 0],
    "what-if-it-bends": [0, 0, 1],
}


def read(old="", new=""):
    assert old in LESSON
    return read_lesson(LESSON.replace(old, new, 1).encode())


def first_value(found):
    return float(re.search("<mark>.*?<b>(.*?)</b>", found.html)[1].replace("−", "-"))


@pytest.fixture(scope="module")
def free_run():
    return needles.simulate(n_star=0, pe=62)


def test_a_step_takes_over_what_the_last_answer_set():
    first, second = read().steps
    assert (first.scene.settings["kl"], first.answer_scene.settings["kl"]) == (4, 0.5)
    assert second.scene == first.answer_scene
    assert (second.scene.settings["pe"], second.scene.sight) == (62, ("live", "ocf"))
    assert "<msup><mi>v</mi><mn>2</mn></msup>" in first.html


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", " \t\n"])
def test_it_reads_the_same_however_it_was_saved(encoding, ending):
    assert repr(read_lesson(LESSON.replace("\n", ending).encode(encoding))) == repr(read())


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("# Größe", "Größe", "line 1: a lesson begins with its title"),
        ("Pe = 62", "pe=999", "line 5: pe must be a number from 0 to 400"),
        ("Pe = 62", "pe=6,2", "line 5: write 6,2 with a decimal point"),
        ("Pe = 62", "scene=cube", "line 5: 'cube' is not a scene: did you mean tube"),
        ("set: Pe = 62", "sett: pe=62", "line 5: 'sett: .*' is not a command: write set: pe"),
        ("set: Pe", "Set Pe", "line 5: 'Set Pe = 62, n.=0' is not a command: write set: Pe"),
        ("set: Pe", "**set:** Pe", "line 5: .* is not a command"),
        ("set: Pe", "- set: Pe", "line 5: .* is not a command"),
        ("set: Pe", "set; Pe", "line 5: .* is not a command"),
        ("set: Pe", "Pe", "line 5: settings need their command"),
        ("look: ocf", "Look ocf", "line 6: .* write look: ocf"),
        ("look: ocf", "show: ocf", "line 6: show: is not a command"),
        ("measure: tau_rot", "mesure: tau_rot / tau_rot n_star=16", "line 11: .* write measure:"),
        ("measure: tau_rot", "Measure msd t=0.5", "line 11: .* write measure: msd t=0.5"),
        ("measure: tau_rot", "Mesure: tau_rot over it", "line 11: .* did you mean measure"),
        ("{{ tau_rot }}", "{ tau_rot }", "line 18: a quantity needs two braces"),
        ("look: ocf", "look: ocff", "line 6: 'ocff' is not a thing to look at: did you mean ocf"),
        ("$v^2$", "$v^2", r"line 7: \$ is not closed"),
        ("$v^2$", r"$\frac{v$", "line 7: the equation .* is incomplete"),
        ("$v^2$", r"$\tua$", r"line 7: the equation has an unknown command, \\tua"),
        ("$v^2$", "{{ tau_rot }}", "line 7: .* only under ### Answer"),
        ("### Predict", "### Guess", "line 9: expected ### Predict"),
        ("measure: tau_rot", "measure: msd", "line 11: msd needs a time"),
        ("measure: tau_rot", "measure: d_eff n_star=77", "line 11: .* nor in the atlas"),
        (" [below 0.5]", "", "line 12: with a measure: line every option ends in a range"),
        ("[0.5 to 2]", "[0.4 to 2]", "line 13: .* overlaps"),
        ("[above 2]", "[large]", r"line 14: \[large\] is not a range"),
        ("{{ tau_rot }}", "{{ tau }}", "line 18: 'tau' is not a quantity"),
        ("{{ tau_rot }}", "{{ tau_rot", "line 18: {{ is not closed"),
        ("{{ tau_rot }}", "$x = {{ tau_rot }}$", "line 18: .* outside the equation"),
        ("### Answer\nBecause.", "", "line 20: this step needs"),
    ],
)
def test_a_mistake_is_named_with_its_line(old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        read(old, new)


@pytest.mark.parametrize(
    "prose",
    [
        "Set the density to 16.",
        "Set Pe = 62 with the slider.",
        "Let Pe = 62",
        "Look at the needles",
        "Note: pe=62",
        "Measure tau_rot twice, and compare.",
        "A set such as {a, b}",
    ],
)
def test_prose_that_resembles_a_command_stays_prose(prose):
    assert prose in read("Text with $v^2$.", prose).steps[0].html


def test_a_teachers_text_stays_text():
    text = r"<script>x</script> $\text{<img src=x>}$ $\href{javascript:x}{a}$ [a](javascript:x)"
    html = read("Text with $v^2$.", text + " ![a](picture.png)").steps[0].html
    assert "&lt;script&gt;" in html
    assert not re.search('<script|<img|href="javascript', html)


def test_broken_files_are_named_and_the_rest_load(tmp_path, monkeypatch):
    monkeypatch.setenv(LESSONS_VARIABLE, str(tmp_path))
    (tmp_path / "10-mine.md").write_text(LESSON, encoding="utf-8")
    (tmp_path / "9 Older.txt").write_text(LESSON, encoding="utf-8")
    (tmp_path / "legacy.md").write_text(LESSON, encoding="cp1252")
    (tmp_path / "mine.md").write_text(LESSON, encoding="utf-8")
    lessons, problems = load_library()
    assert list(lessons) == [*TAUGHT, "older", "mine"]
    assert problems == [
        "legacy.md, line 1: this is not UTF-8: save the file as UTF-8 text",
        "mine.md, its name in links, mine, is taken by 10-mine.md",
    ]
    (tmp_path / "legacy.md").write_text(LESSON, encoding="utf-8")
    assert load_library().lessons["legacy"].title == "Größe"


def test_the_example_and_the_links_on_the_teachers_page_work():
    page = (ASSETS / "teachers.md").read_text(encoding="utf-8")
    assert answer(read_lesson(page.split("```")[1].encode()).steps[0], None).right == 1
    queries = re.findall(r"\]\(\?(.*?)\)", page)
    assert len(queries) > 4
    for query in queries:
        pairs = (pair.split("=") for pair in query.split("&"))
        assert not state_from({name: [value.encode()] for name, value in pairs}).notice


def test_all_that_a_lesson_can_look_at_exists():
    parts = {
        "live": {"needles", "estimates", *(chart.name for card in LIVE_CHARTS for chart in card)},
        "theory": {chart.name for card in THEORY_CHARTS for chart in card},
    }
    for view, spotlight in SIGHTS.values():
        assert view in VIEWS
        assert not spotlight or spotlight in parts[view]


def test_a_link_opens_its_step_and_its_own_settings_win():
    state = state_from({"lesson": [b"crowded-is-faster"], "step": [b"2"], "pe": [b"31"]})
    assert (state.view, state.n_star, state.pe) == ("live", 256, 31)
    assert query_of(state).endswith("&lesson=crowded-is-faster&step=2")
    assert "no lesson '../x'" in state_from({"lesson": [b"../x"]}).notice
    assert "from 1 to 4" in state_from({"lesson": [b"the-tube"], "step": [b"0"]}).notice


def with_tau_rot(run, value, error, pe=62):
    estimates = replace(run.estimates, tau_rot=Estimate(value, error))
    return replace(run, estimates=estimates, parameters=replace(run.parameters, pe=pe))


def test_where_the_atlas_knows_no_run_changes_the_mark(free_run):
    step = read().steps[0]
    near, astray = (answer(step, with_tau_rot(free_run, value, 0.5)) for value in (1.5, 2.1))
    assert near.right == astray.right == answer(step, None).right == 1
    assert "<b>1.5</b> ± 0.5" in near.html and "Live" in near.source
    assert first_value(astray) == pytest.approx(1, abs=0.02)
    assert "Precomputed" in astray.source and "fits another option" in astray.source


def test_elsewhere_the_run_marks_an_option_once_it_is_clear_of_its_noise(free_run):
    step = read("Pe = 62", "pe=50").steps[0]
    values = (1, 0.1), (7.5, 0.5), (1.9, 0.1), (2.1, 0.1)
    answers = [answer(step, with_tau_rot(free_run, *value, pe=50)) for value in values]
    assert [found.right for found in answers] == [1, 2, None, None]
    assert ["No option is marked" in found.source for found in answers] == [0, 0, 1, 1]
    assert all("Live" in found.source and found.html for found in answers)


def test_a_provisional_value_settles_no_question(free_run):
    rough = Estimate(7.5, 0.5, method="provisional")
    found = answer(
        read().steps[0], replace(free_run, estimates=replace(free_run.estimates, tau_rot=rough))
    )
    assert found.right == 1 and "Precomputed" in found.source


def test_the_atlas_stands_in_for_another_run_and_says_so(free_run):
    found = answer(read("kl=0.5", "n_star=64").steps[0], free_run)
    assert first_value(found) == pytest.approx(shipped.point(64, 62).estimates.tau_rot.value, 0.01)
    assert "Precomputed" in found.source


def test_without_data_there_is_no_answer(free_run):
    found = answer(read("kl=0.5", "n_star=77").steps[0], free_run)
    assert (found.html, found.right) == ("", None)
    assert "Waiting" in found.source


# A free needle at Pe = 62, where v = 3.444, D̄ = 1/18 and τ_rot = 1.
FREE = {
    "tau_rot": 1,
    "d_parallel": 1 / 12,
    "d_perp / d_parallel": 0.5,
    "d_eff": 4.01,
    "enhancement": 1,
    "persistence_length": 3.444,
    "msd t=0.3": 1.069,
    "msd_slope t=0.3": 1.82,
    "ocf t=0.5": 0.607,
    "isf t=0.01": 0.988,
    "merger_kl": 0.276,
    "plateau_slope": 1,
}


@pytest.mark.parametrize("quantity", FREE)
def test_quantities_of_a_free_needle(quantity, free_run):
    step = read("set: kl=0.5\nIt is {{ tau_rot }}", f"{{{{ {quantity} }}}}").steps[0]
    assert first_value(answer(step, free_run)) == pytest.approx(FREE[quantity], rel=0.08)


def test_the_manual_lists_every_quantity_and_sight():
    manual = (ASSETS.parent / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert [name for name in (*MEASURES, *SIGHTS) if f"`{name}" not in manual] == []


@pytest.mark.parametrize("name", TAUGHT)
def test_the_atlas_bears_out_each_shipped_lesson(name):
    lessons, problems = load_library()
    assert not problems
    assert [answer(step, None).right for step in lessons[name].steps] == TAUGHT[name]
