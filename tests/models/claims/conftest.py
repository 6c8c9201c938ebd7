import pytest

from models.core.notices import Refusal
from models.core.progress import SILENT
from models.sections.contract import Inputs
from models.sections.data.section import SECTION
from tests.support import check_views


@pytest.fixture
def read(tmp_path):
    """Import text, whose rows a list may give, or bytes. The file has no suffix, like the window's private copy."""

    def reading(content, progress=SILENT, **options):
        if isinstance(content, list):
            content = "\n".join(content) + "\n"
        path = tmp_path / "copy"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        result = SECTION.run(Inputs(claims_file=path), SECTION.options(file="ledger.csv", **options), progress)
        check_views("data", result)
        assert result.rows[0] == len(result.claims)
        return result

    return reading


@pytest.fixture
def refused(read):
    def refusing(content, key, **options):
        with pytest.raises(Refusal) as raised:
            read(content, **options)
        assert raised.value.key == f"data.{key}", str(raised.value)
        return raised.value

    return refusing
