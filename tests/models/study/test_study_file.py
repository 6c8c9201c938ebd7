import json

import pytest

from build_spec.make_docs import FOLDERS, LAWS, page_with_keys
from models.core.notices import Refusal
from models.study.registry import ORDER
from models.study.study_file import read_study, study_from_json, study_to_json
from tests.support import PROJECT, codes, run

TYPED = {"rate": 1, "severity": {"family": "exponential", "scale": 1}, "capital": 10}


@pytest.mark.parametrize(
    ("study", "said"),
    [
        ({"tial": {}}, "tial: This key is unknown: did you mean “tail”?"),
        ({"tail": {"treshold": 1}}, "tail.treshold: This key is unknown: did you mean “threshold”?"),
        ({"format": 2}, "format: Format 2 comes from a later version"),
        ({"format": "1"}, "format:"),
        ({"tail": []}, "tail: [] is not a JSON object"),
        ({"tail": {"threshold": "10"}}, 'tail.threshold: "10" is not accepted'),
        ({"tail": {"threshold": True}}, "tail.threshold: true is not accepted"),
        ({"tail": {"threshold": float("nan")}}, "tail.threshold: NaN"),
        ({"tail": {"threshold": 10**400}}, "tail.threshold:"),
        ({"tail": {"method": "best"}}, 'tail.method: "best" is not a choice'),
        ({"tail": {"levels": 0.99}}, "tail.levels: 0.99 is not a list"),
        ({"tail": {"levels": [99.5]}}, "tail.levels: 99.5 is too large"),
        ({"ruin": {"severity": {"family": "gamma", "shape": 2}}}, "ruin.severity.scale: This key is required"),
        ({"ruin": {"severity": {"family": "gama"}}}, 'ruin.severity.family: "gama" is not a choice'),
        ({"ruin": {"severity": {"from": "tail", "shape": 2}}}, "ruin.severity.shape: This key is unknown"),
        ({"ruin": {"severity": {"from": ["tail"]}}}, "ruin.severity.from:"),
        ({"ruin": {"severity": {}}}, "ruin.severity: A law needs"),
        ({"ruin": TYPED | {"severity": {"family": "discrete", "values": [1], "probabilities": [0.9]}}}, "sum to 0.9"),
        ({"tail": {}}, "tail: This needs claims"),
        ({"data": {}}, "data.file:"),
    ],
)
def test_a_fault_is_refused_by_its_key(study, said):
    with pytest.raises(Refusal) as refused:
        run(**study)
    assert said in str(refused.value)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"{", "line 1"),
        (b"\xff\x00\x81", "study.json"),
        (b'{"tail": {}, "tail": {}}', "twice"),
        (b"[" * 10**5, "not a study"),
    ],
    ids=["cut", "binary", "repeated", "deep"],
)
def test_a_file_that_is_no_study_is_refused(tmp_path, content, said):
    (tmp_path / "study.json").write_bytes(content)
    with pytest.raises(Refusal, match=said):
        read_study(tmp_path / "study.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_saved_by_notepad_is_read(tmp_path, encoding):
    (tmp_path / "study.json").write_text('{"data": {"file": "dégâts.csv"}}', encoding=encoding)
    assert read_study(tmp_path / "study.json").claims_file == tmp_path / "dégâts.csv"


def test_every_section_is_written_and_read_back():
    study = study_from_json({"data": {"file": "claims.csv"}}, PROJECT).including(ORDER)
    written = json.loads(json.dumps(study_to_json(study)))
    assert study_from_json(written, PROJECT) == study
    assert written["ruin"]["target"] == 0.01  # a default, written all the same


def test_what_a_section_needs_is_added():
    study = study_from_json({"data": {"file": "claims.csv"}, "ruin": {"severity": {"from": "kernel"}}}, PROJECT)
    assert list(study.sections) == ["data", "kernel", "ruin"]


def test_a_key_with_no_effect_gets_a_notice():
    assert "unused_key" in codes(run(ruin=TYPED | {"pricing": "loading", "premium": 3})["ruin"])


@pytest.mark.parametrize("language", FOLDERS)
@pytest.mark.parametrize("name", [*ORDER, LAWS])
def test_the_manual_lists_the_present_keys(name, language):
    page, text = page_with_keys(name, language)
    assert page.read_text(encoding="utf-8") == text, f"run python -m build_spec.make_docs {name}"
