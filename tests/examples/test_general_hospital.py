from app.examples import EXAMPLES
from app.model.evaluate import current_evaluation


def test_it_is_whole_and_says_that_it_is_made_up(client):
    project = EXAMPLES["general-hospital"].build()
    assert (len(project.clinic_rooms), len(project.floors)) == (150, 3)
    assert not current_evaluation(project).broken_rules
    assert "Made-up" in project.notes
    assert "Made-up" in client.get("/examples/general-hospital/made-up-visits.csv").text[:100]
    assert client.get("/examples/general-hospital/other.csv").status_code == 422
