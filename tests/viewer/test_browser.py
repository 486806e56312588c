"""The page itself, in chromium. Each test makes several checks, as a page takes long to start."""

import re
import shutil
import threading
from xml.etree import ElementTree

import edfio
import numpy as np
import pytest
import wfdb

from rhythmlab.reports.clock import clock
from rhythmlab.viewer.server import listen
from rhythmlab.viewer.session import Session
from rhythmlab.viewer.sources.opening import open_path
from rhythmlab.viewer.sources.recordings import Reading
from viewed_folders import MARKUP

LEADS = "strip.data.filter((trace) => trace.meta)"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("needs chromium on PATH")
    with playwright.sync_playwright() as started:
        yield started.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_page(browser):
    """Serve a path and open its page, which must log no error and ask no other server."""
    page, faults, served = browser.new_page(viewport={"width": 1300, "height": 800}), [], []
    page.set_default_timeout(90_000)
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda said: "422" in said.text or faults.append(said.text))

    def open_at(path):
        session = Session(lambda: open_path(path, Reading()))
        server = listen(session, 0)
        served.append((server, session))
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        url = f"http://127.0.0.1:{server.port}/"
        page.on("request", lambda asked: asked.url.startswith(url) or faults.append(asked.url))
        page.goto(url)
        return drawn(page)

    yield open_at
    page.close()
    for server, session in served:
        server.shutdown()
        session.close()
    assert faults == []


def drawn(page):
    page.wait_for_function("() => document.body.ariaBusy === 'false'")
    return page


def view_after(page, *keys):
    """Press keys, and return the record and the times that the plot then shows."""
    for key in keys:
        page.keyboard.press(key)
        drawn(page)
    return drawn(page).input_value("#record"), *page.evaluate("strip.layout.xaxis.range")


def follow(page, link):
    page.evaluate(
        """(link) => new Promise((done) => {
          addEventListener("hashchange", () => done(), { once: true });
          location.hash = link;
        })""",
        link,
    )
    return view_after(page)


def square_px(page):
    """Measure the first lead's large squares as they are drawn, and what they stand for."""
    index, described = page.evaluate(
        """() => {
          const index = strip.layout.shapes.findIndex((shape) => shape.name === "large squares");
          return [index, strip.layout.shapes[index].path];
        }"""
    )

    def steps(path):
        x0, y0, x1, y1 = np.array(re.findall(r"M(.+?),(.+?)L(.+?),([^M]+)", path), float).T
        return np.abs([np.diff(x0[x0 == x1]).mean(), np.diff(y0[y0 == y1]).mean()])

    return steps(page.get_attribute(f"#strip path[data-index='{index}']", "d")), steps(described)


def test_a_study_is_stepped_through_on_a_true_grid_with_a_link_to_each_moment(
    open_page, shared_results
):
    page = open_page(shared_results)
    assert view_after(page) == ("ward/sim02", 15, 25)  # The worst error comes first.
    assert view_after(page, "n") == ("ward/sim01", 47, 57)
    assert page.inner_text("#position") == "2 of 4"
    assert "miss: VT, score -0.90" in page.text_content("#strip")
    assert page.is_visible("#simulated")
    link = page.url.partition("#")[2]
    assert "record=ward/sim01&t=0:00:47&span=10&shade=0:00:48-0:00:56" in link

    signal = wfdb.rdrecord(str(shared_results / "records" / "ward" / "sim01")).p_signal
    leads = page.evaluate(f"{LEADS}.map(({{ x0, dx, y }}) => [x0, dx, [...y]])")
    assert len(leads) == 2
    for (start_s, step_s, values), expected in zip(leads, signal.T, strict=True):
        times_s = np.arange(len(expected)) / 250
        shown_s = start_s + step_s * np.arange(len(values))
        assert np.corrcoef(values, np.interp(shown_s, times_s, expected))[0, 1] > 0.98
    (width_px, height_px), meaning = square_px(page)
    assert width_px == pytest.approx(height_px, abs=0.1)
    assert meaning == pytest.approx([0.2, 0.5])
    page.mouse.click(500, 720)
    page.mouse.move(500 + 5 * width_px, 720 - 2 * height_px)
    page.wait_for_function("() => readout.value.startsWith('From')")
    measured = re.search(r": (\d+) ms, 60 a minute, (.+) mV", page.inner_text("#readout"))
    assert list(map(float, measured.groups())) == pytest.approx([1000, 1], rel=0.03)
    view_after(page, "ArrowUp")
    assert square_px(page)[1] == pytest.approx([0.2, 0.25])

    assert view_after(page, "ArrowRight", "Shift+ArrowLeft")[1:] == (39, 49)
    assert view_after(page, "-")[1:] == (34, 54)
    assert view_after(page, "End", "ArrowRight")[1:] == (100, 120)
    assert view_after(page, "]", "w") == ("ward/sim02", 0, 120)
    assert follow(page, link) == ("ward/sim01", 47, 57)
    assert page.inner_text("[aria-current] b") == "miss"
    view_after(page, "n")
    page.go_back()
    page.wait_for_function("() => position.value === '2 of 4'")

    area = page.locator("#overview-area").bounding_box()
    page.mouse.click(area["x"] + area["width"] / 4, area["y"] + 30)
    assert view_after(page)[1] == pytest.approx(25, abs=0.3)
    page.mouse.move(600, 600)
    page.mouse.down()
    page.mouse.move(600 - 5 * width_px, 600, steps=2)
    page.mouse.up()
    page.wait_for_function("() => /t=0:00:2(5\\.[6-9]|6)/.test(location.hash)")
    page.fill("#time", "1:10.5")
    assert view_after(page, "Enter")[1] == 70.5

    page.select_option("#kind", "miss")
    assert view_after(page, "n", "n", "n") == ("ward/sim02", 63, 73)
    page.select_option("#model", f"{MARKUP}, records")
    assert drawn(page).inner_text("#position") == "0 listed"

    follow(page, "record=ward/sim03")
    assert "no record 'ward/sim03'" in page.inner_text("#warnings")
    assert not page.is_visible("#strip")

    times_s = [0, 0.29, 59.9999, 3599.5, 90_061.25]
    written = """async (times) => {
      const { clock } = await import("/static/clock.js");
      return times.map((time) => clock(time, 2));
    }"""
    assert page.evaluate(written, times_s) == [clock(time_s, 2) for time_s in times_s]


def test_users_text_stays_text(open_page, tmp_path):
    lead = edfio.EdfSignal(np.sin(np.arange(2000) / 9), 100, label="ECG <b>II</b>")
    path = tmp_path / f"{MARKUP}.edf"
    edfio.Edf([lead], annotations=[edfio.EdfAnnotation(1, 8, MARKUP)]).write(path)
    path.write_bytes(path.read_bytes()[:-10])  # The warning about this names the file.
    page = open_page(path)
    for place in ("#strip", "#findings", "#warnings", "#record"):
        assert MARKUP in page.text_content(place)
    assert "ECG <b>II</b>" in page.text_content("#strip")
    assert not page.locator("img").count()
    with page.expect_download() as saved:
        page.click("#save")
    assert MARKUP in "".join(ElementTree.parse(saved.value.path()).getroot().itertext())
