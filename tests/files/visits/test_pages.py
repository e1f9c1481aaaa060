"""A log on the import page, and its flows on the Flows page."""

import io

from PIL import Image

from app.model.parts import Clinic
from app.model.project import Project
from app.web.views.flow_chart import flow_chart
from tests.files.making import flat, load
from tests.web.test_files import send

LOG = "qq,zz,Clinic,Site,kk,Time\n" + "\n".join(
    f"{7_000_000 + n},Family{chr(97 + n)},{place},{'North' if n < 8 else 'South'},19{50 + n}-01-01,"
    f"2025-03-{3 + n:02} {hour}:00"
    for n in range(14)
    for place, hour in [("Desk", 10), ("XRAY", 11)]
)


def test_the_preview_shows_categories_and_no_identifier(client):
    preview = send(client, "", LOG.encode(), "log.csv")
    picks = [{}, {"t0-0-0.role-patient": "3"}, {"t0-0-0.role-patient": "0", "t0-0-0.role-place": "1"}]
    assert "Site (North, South)" in client.get(preview).text
    for page in (client.post(preview, data=pick).text for pick in picks):
        assert "70000" not in page and "Family" not in page and "1950" not in page


def test_from_suggestions_and_a_filter_to_a_year(client, add_project, saved):
    address = add_project(Project(clinics=[Clinic(name="Desk"), Clinic(name="X-Ray")]))
    preview = send(client, address, LOG.encode(), "log.csv")
    assert "Accept the suggestion" in client.get(preview).text
    answers = {
        "t0-0-0.filter": "3",
        "t0-0-0.keep-3-south": "no",
        "t0-0-0.scale": "no",
        "accept-matches": "yes",
    }
    assert "8 trips between 2 clinics in 14 days" in client.post(preview, data=answers).text
    client.post(f"{preview}/apply")
    page = client.get(f"{address}/flows").text
    assert "counted from 8 journeys in log.csv" in page and "Desk to X-Ray: 8" in page
    client.post(f"{address}/flows/year")
    assert flat(saved(address).flows[0].trips) == {("Desk", "X-Ray"): 8 * (365 / 14)}


def test_a_picture_goes_to_the_floor_plans(client, add_project):
    Image.new("L", (40, 40), 255).save(picture := io.BytesIO(), "PNG")
    for address in ("", add_project(Project())):
        assert "/import/" not in send(client, address, picture.getvalue(), "plan.png")


def test_the_drawing_adds_up():
    rows = "\n".join(f"C{n},C{n + 1},{100 - n}" for n in range(20))
    project = load(flows=f"from,to,trips\n{rows}").project
    chart = flow_chart(project.flows, [clinic.name for clinic in project.clinics])
    assert sum(ribbon.trips for ribbon in chart.ribbons) == sum(range(81, 101))
    assert (chart.main_paths[0], chart.starts[-1].name) == (("C0", "C1", 100), "10 others")
    assert (chart.balances[0].clinic, chart.balances[0].arriving, chart.balances[0].leaving) == (
        "C1",
        100,
        99,
    )
