from studies import ROOT
from typer.testing import CliRunner

from pjrplus.cli import app


def test_init_writes_the_settings_and_overwrites_nothing(tmp_path):
    assert CliRunner().invoke(app, ["init", str(tmp_path / "s")]).exit_code == 0
    for name in ("config/quick.yaml", "workflow/profiles/slurm/config.yaml"):
        assert (tmp_path / "s" / name).read_bytes() == (ROOT / name).read_bytes()
    assert not (tmp_path / "s/workflow/rules").exists()
    (tmp_path / "t/config").mkdir(parents=True)
    (tmp_path / "t/config/config.yaml").write_text("mine")
    result = CliRunner().invoke(app, ["init", str(tmp_path / "t")])
    assert result.exit_code == 2 and "config.yaml already exists" in result.stderr
    assert [path.read_text() for path in (tmp_path / "t").rglob("*") if path.is_file()] == ["mine"]
