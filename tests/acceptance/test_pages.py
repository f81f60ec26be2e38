"""The pages, in headless Chromium, against a service that has a token."""

import json
import re
import shutil

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.service_campaigns import girder
from tests.support.service_processes import PATIENCE, Sandbox
from trussform.proof.certificate import read_certificate
from trussform.proof.checker import check

expect.set_options(timeout=1000 * PATIENCE)
TOKEN = "a-long-secret"
MARKUP = "<img src=x onerror=alert(1)></textarea><script>alert(1)</script>"
KEEP_BLOBS = """
    window.blobs = {};
    const create = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
        const address = create(blob);
        blob.text().then((text) => (window.blobs[address] = text.replaceAll("\\xa0", " ")));
        return address;
    };
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory, embedded_broker):
    with Sandbox(tmp_path_factory.mktemp("pages"), token=TOKEN) as sandbox:
        yield sandbox.serve(processes=1)


@pytest.fixture(scope="module")
def browser(absent):
    program = shutil.which("chromium") or shutil.which("chromium-browser") or absent("chromium")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def stranger(browser, site):
    """A tab that has not signed in. It must meet no script error, dialog or other host."""
    permissions = ["clipboard-read", "clipboard-write"]
    context = browser.new_context(base_url=site.notice.url, permissions=permissions)
    context.set_default_timeout(1000 * PATIENCE)
    context.add_init_script(KEEP_BLOBS)
    page, faults, addresses = context.new_page(), [], []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda d: d.accept() if d.type == "confirm" else faults.append(d.message))
    page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
    page.on("request", lambda request: addresses.append(request.url.removeprefix("blob:")))
    yield page
    context.close()
    assert faults == []
    assert [each for each in addresses if not each.startswith(site.notice.url)] == []


@pytest.fixture
def page(stranger):
    stranger.request.post("/login", form={"token": TOKEN}, max_redirects=0)
    return stranger


def drawing(page, words):
    """Wait for the figure to hold some words. Matplotlib writes each text as a comment."""
    page.wait_for_function(
        "words => window.blobs[document.querySelector('figure img').src]?.includes(words)",
        arg=words,
    )
    expect(page.locator("figure:not(.stale) img")).to_be_visible()


def download(page, control):
    with page.expect_download() as waiting:
        control.click()
    return waiting.value.path().read_bytes()


def formula_page(site, family, result):
    campaign = site.client.submit(family).wait().campaign
    return f"/formulas/{site.client.formulas(campaign=campaign, result=result).items[0].id}"


def test_the_token_is_asked_for_once_and_the_wanted_page_follows(stranger, site):
    stranger.goto("/formulas?text=girder")
    stranger.keyboard.type("wrong\n")
    expect(stranger.get_by_role("alert")).to_have_text("That is not the token.")
    stranger.get_by_label("Token").fill(TOKEN)
    stranger.keyboard.press("Enter")
    expect(stranger.get_by_label("Words")).to_have_value("girder")
    [cookie] = stranger.context.cookies()
    assert cookie["httpOnly"]
    assert TOKEN not in cookie["value"]
    away = httpx.post(f"{site.notice.url}/login?next=//other.example", data={"token": TOKEN})
    assert away.headers["location"] == "/"


def test_from_the_catalog_to_a_proved_formula_and_into_a_paper(page, site):
    page.goto("/")
    page.wait_for_function("() => document.querySelector('.cards img').naturalWidth > 0")
    page.get_by_role("link", name="lattice-girder", exact=True).click()
    page.get_by_label("n", exact=True).fill("5")
    page.get_by_label("Show").select_option("mechanism")
    drawing(page, "n = 5 is a mechanism")
    assert download(page, page.get_by_role("button", name="PDF")).startswith(b"%PDF")
    page.get_by_label("top_chord").uncheck()
    page.get_by_role("button", name="Derive the formulas").click()

    expect(page.locator(".badge.done")).to_be_visible()  # with no reload
    expect(page.locator(".card h2")).to_have_text(
        ["deflection", "bottom_chord", "relative", "asymptote"]
    )
    assert (
        page.get_by_role("link", name="Watch in Flower")
        .get_attribute("href")
        .startswith(site.notice.flower)
    )
    page.get_by_role("link", name="bottom_chord").click()
    expect(page.locator(".when .badge")).to_have_text(["proved", "mechanism"])
    expect(page.get_by_text("rigidity at the sizes not solved is assumed")).to_be_visible()
    expect(page.locator("td math")).to_contain_text(["0", "17", "52", "105"])

    # The published force, P*a*(9k^2 - 10k + 1)/(4h) with n = 3k - 2, is 12.75 here.
    form = page.locator("#evaluate")
    form.get_by_label("n", exact=True).fill("4")
    form.get_by_label("h", exact=True).fill("1")
    page.keyboard.press("Enter")
    expect(form.locator("output strong")).to_have_text("12.75")
    form.get_by_label("n", exact=True).fill("4,5")
    page.keyboard.press("Enter")
    expect(form.get_by_role("alert")).to_contain_text("comma")

    page.get_by_label("One curve for each").fill("h = 2, 7")
    drawing(page, "h = 7")
    page.get_by_label("Formula", exact=True).fill("P*a*n^2/(4h)")
    page.keyboard.press("Enter")
    expect(page.locator("#check output")).to_contain_text("first fails at n = 1")
    page.get_by_role("button", name="Copy Python").click()
    expect(page.locator(".copied")).to_be_visible()
    assert "def " in page.evaluate("navigator.clipboard.readText()")
    assert b"<math" in download(page, page.get_by_role("link", name="Report in HTML"))
    certificate = download(page, page.get_by_role("link", name="Download the certificate"))
    assert check(read_certificate(certificate)).accepted

    page.get_by_label("Substitute first").fill("a = L/(2n)")
    page.get_by_role("button", name="Take the limit").click()
    expect(page.locator(".card a", has_text="with a = L/(2n) as n -> oo")).to_be_visible()
    page.get_by_role("link", name="Formulas").click()
    page.get_by_label("Words").fill("lattice relative")
    page.get_by_label("Status").select_option("proved")
    page.get_by_role("button", name="Search").click()
    page.get_by_role("link", name="relative").click()
    page.get_by_label("By choosing").select_option("h")
    page.get_by_label("With", exact=True).fill("n = 4")
    page.keyboard.press("Enter")
    expect(page.locator("#optimum output")).to_contain_text("at h = 21.32")


def test_the_editor_marks_a_mistake_at_its_line_and_keeps_the_draft(page):
    page.goto("/editor")
    file, mistake = page.get_by_label("Family file"), page.locator("#mistake")
    wrong = girder("draft").replace("B[i-1] -- T[i]", "B[i-1] -- T[i+1]")
    file.fill(wrong)
    expect(mistake).to_contain_text(re.compile(r"Line 13: .* needs joint T\["))
    expect(page.locator("#gutter mark")).to_have_text("13")
    mistake.get_by_role("button").click()
    assert "T[i+1]" in file.evaluate("e => e.value.slice(e.selectionStart, e.selectionEnd)")
    page.reload()
    expect(file).to_have_value(wrong)
    file.fill(girder("mended"))
    drawing(page, "mended, n")
    expect(mistake).to_be_hidden()


def test_an_upload_is_read_as_it_was_saved_and_its_words_stay_text(page, site):
    text = f"# Ферма {MARKUP}\n" + girder("uploaded", load=2)
    text = text.replace("Cantilever with a loaded tip", json.dumps(MARKUP))
    saved = text.replace("\n", "\r\n").encode("cp1251")
    page.goto("/editor")
    upload = {"name": f"{MARKUP}.yaml", "mimeType": "text/plain", "buffer": saved}
    page.get_by_label("Upload a file").set_input_files(upload)
    expect(page.get_by_label("Family file")).to_have_value(text)
    page.get_by_label("Fix or tie").fill("h = 2a")
    page.keyboard.press("Enter")
    expect(page.locator(".badge.done")).to_be_visible()
    page.get_by_role("link", name="Open its file in the editor").click()
    expect(page.get_by_label("Family file")).to_have_value(text)
    expect(page.get_by_label("Fix or tie")).to_have_value("h = 2a")
    for address in ("/formulas?text=", "/editor?family="):
        page.goto(address + MARKUP)
        assert page.locator("img[src=x]").count() == 0
    expect(page.locator(".problem")).to_contain_text(f'the catalog has no "{MARKUP}"')


def test_a_campaign_is_watched_cancelled_and_resumed_from_the_keyboard(page, site):
    long = site.client.submit("warren", sizes="n=2000..9000")
    try:
        page.goto("/campaigns")
        row = page.locator("li", has_text="n=2000..9000")
        expect(row).to_contain_text(re.compile(r"[1-9]\d* of 7001 solves.* left"))
        for _ in range(20):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == "Cancel":
                break
        page.keyboard.press("Enter")
        expect(row.locator(".badge")).to_have_text("cancelled")
        expect(row.get_by_role("button", name="Resume")).to_be_focused()
        page.keyboard.press("Enter")
        expect(row.locator(".badge")).to_have_text("running")
    finally:
        site.client.delete(long.id)


def test_on_a_narrow_screen_no_page_is_too_wide_and_every_field_has_a_name(page, site):
    long = formula_page(site, "three-hinged-frame", "deflection_crown")
    campaign = site.client.submit("three-hinged-frame").id
    page.set_viewport_size({"width": 360, "height": 700})
    for address in ("/", "/editor", "/campaigns", f"/campaigns/{campaign}", "/formulas", long):
        assert page.goto(address).ok
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
        unnamed = "all => all.filter(e => !e.labels.length && !e.ariaLabel).length"
        assert page.locator("input, select, textarea").evaluate_all(unnamed) == 0, address
        for twin in page.get_by_role("link", name="This page as JSON").all():
            assert page.request.get(twin.get_attribute("href")).json()
