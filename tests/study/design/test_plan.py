import pytest
import yaml
from studies import ROOT

from pjrplus.study import plan_study


@pytest.mark.parametrize("rule", ["maximin-support", "abcvoting:pav", "os.path:join"])
def test_a_batch_of_a_slow_rule_fits_the_clusters_two_hours(rule, tmp_path):
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    config |= {"rules": ["av", rule], "engine": "fast", "timing": {}}
    plan = plan_study(config, tmp_path).plan
    calls = [
        len(batch.seeds) * sum(task.name == rule for task in batch.tasks)
        for batch in plan.electing.values()
    ]
    assert sum(calls) == 1152 and max(calls) * 120 < 2 * 3600
    assert plan_study(config, tmp_path).plan.electing == plan.electing
