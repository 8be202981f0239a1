"""The pages that --html writes, as text and in Chromium."""

import html.parser
import shutil
import subprocess
import unittest

from support import ROOT, CommandTest

MARKUP = "<script>console.error('ran')</script><img src=x id=\"planted\">&amp;"
KERNEL = f"""
C {MARKUP}\x1b[2J
      SUBROUTINE KERNEL(N, A, B, C)
      REAL A(N), B(N), C(N)
C {MARKUP}
      DO 10 I = 2, N ! <b id=planted>
         B(I) = B(I)*C(I) + 1. ! <b id=planted>
         A(I) = A(I-1) + B(I) ! </text><g id=planted>
   10 CONTINUE
      END
"""


class Page(html.parser.HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags = set()
        self.attributes = []
        self.text = ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


class Pages(CommandTest):
    def page(self, command, *words):
        (self.folder / "<i id=planted>.f").write_text(KERNEL)
        self.fortvec(command, "--html", f"{command}.html", *words)
        page = Page((self.folder / f"{command}.html").read_text("utf-8"))
        self.assert_inert(page)
        return page

    def of_kernel(self, command, *words):
        return self.page(command, *words, "<i id=planted>.f")

    def assert_inert(self, page):
        self.assertFalse(page.tags & {"script", "img", "link", "iframe"})
        self.assertNotIn(("id", "planted"), page.attributes)
        self.assertNotIn("\x1b", page.text)
        self.assertTrue(all(value[0] == "#" for name, value in page.attributes if name in ("href", "src")))

    def assert_shows(self, page, *phrases):
        for phrase in phrases:
            self.assertIn(phrase, page.text)

    def test_explain_sets_each_nest_beside_its_translation(self):
        self.assert_shows(self.of_kernel("explain"), "DO 10 I = 2, N", "b(2:n) = b(2:n)*c(2:n) + 1.",
                          "partly vector", "π-block at level 1", "is read as a(i-1)", MARKUP)

    def test_explain_tells_the_main_program_from_a_subroutine_called_main(self):
        source = self.write("main.f90", "call main\nend\nsubroutine main\ncommon a(9)\n"
                                        "do i = 2, 9\na(i) = 7\nend do\nend\n")
        self.assert_shows(self.page("explain", source), "a(2:9) = 7")

    def test_simulate_draws_chains_and_stalls(self):
        self.assert_shows(self.of_kernel("simulate", "--entry", "kernel", "--arg", "n=64"),
                          "floating multiply", "chained on V", "the memory port was busy")

    def test_crossover_marks_theta_and_the_register_length(self):
        self.assert_shows(self.of_kernel("crossover", "--entry", "kernel", "--vary", "n=1:70"),
                          "θ = ", "64 elements fill a register", "clock periods a call")

    def test_a_sweep_of_one_point_has_a_chart(self):
        page = self.of_kernel("crossover", "--entry", "kernel", "--vary", "n=5:5")
        self.assertFalse([value for _, value in page.attributes if value and "nan" in value])

    def test_a_page_never_replaces_its_source(self):
        source = self.write("empty.f90", "end\n")
        self.fortvec("explain", "--html", source, source, status=1)
        self.assertEqual((self.folder / source).read_text(), "end\n")

    def load(self, name):
        """The document as Chromium built it, and what it logged to the console."""
        result = subprocess.run(
            ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
             "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={self.folder}/profile",
             "--enable-logging=stderr", "--dump-dom", (self.folder / name).as_uri()],
            capture_output=True, text=True, timeout=120, check=True)
        return Page(result.stdout), [line for line in result.stderr.splitlines() if ":CONSOLE" in line]

    @unittest.skipUnless(shutil.which("chromium"), "needs Chromium")
    def test_chromium_loads_every_page_without_complaint(self):
        self.of_kernel("explain")
        self.of_kernel("crossover", "--entry", "kernel", "--vary", "n=1:30")
        self.page("simulate", ROOT / "examples/relax.f")
        self.assert_shows(self.page("compare", "--repeat", "3", ROOT / "examples/relax.f"), "bit for bit")
        self.assert_shows(self.page("theta"), "best θ for the Cray-1")
        # The script shows that a complaint would be heard.
        frames = "".join(f'<iframe src="{page.name}"></iframe>' for page in self.folder.glob("*.html"))
        _, console = self.load(self.write("all.html", frames + "<script>console.error('heard')</script>"))
        self.assertEqual(["heard" in line for line in console], [True], console)
        built, _ = self.load("explain.html")
        self.assert_inert(built)
        self.assert_shows(built, MARKUP)


if __name__ == "__main__":
    unittest.main()
