import subprocess
import sys
import sysconfig
import venv

import requests

from tests.needs import ROOT
from tests.site import PASSWORD


def test_an_installed_wheel_serves_pages_static_files_translations_and_the_demo(new_site, tmp_path):
    # The wheel is built from the source distribution, so this shows that both are complete.
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True, capture_output=True
    )
    home = tmp_path / "home"
    venv.create(home)
    install = ["--python", home / "bin/python", "install", "--no-deps", "--no-index", *tmp_path.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    # Dependencies are borrowed rather than fetched again. The checkout itself is not on this path.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    site = new_site()
    site.paas = [home / "bin/paas"]
    site.serve("--demo", "--no-worker")

    browser = requests.Session()
    browser.headers["Accept-Language"] = "pt-BR"
    link = site.welcome_link
    assert "Crie a primeira conta" in browser.get(link).text
    form = {
        "username": "first",
        "password1": PASSWORD,
        "password2": PASSWORD,
        "csrfmiddlewaretoken": browser.cookies["paas_csrf"],
    }
    assert "Demo term" in browser.post(link, form).text
    assert "Segunda" in browser.get(f"{site.url}/terms/1/allocations/1/").text
    assert "pointerdown" in browser.get(f"{site.url}/static/js/dragging.js").text
