"""Programs that fault or are cut short end with a message and a status, never with a signal."""

import signal
import subprocess
import unittest

from support import FORTVEC, CommandTest


class FaultTest(CommandTest):
    def test_a_wild_subscript_names_procedure_and_line_and_output_is_flushed(self):
        self.write("wild.f90", """
            program main
              real :: a(10)
              integer*8 :: far
              read *, far
              print *, 'before'
              call poke(a, far)
              print *, a
            end
            recursive subroutine poke(a, far)
              real :: a(*)
              integer*8 :: far
              a(far) = 1
            end
        """)
        result = self.fortvec("run", "wild.f90", status=2, input="40000000000\n")
        self.assertEqual(result.stdout, " before\n")
        self.assertRegex(result.stderr, r"^wild.f90:12: error: invalid memory access in poke.*--check-bounds")

    def test_running_off_a_local_array_names_the_loop(self):
        self.write("local.f90", """
            read *, n
            print *, 'before'
            call fill(n)
            end
            subroutine fill(n)
              real :: work(10)
              do i = 1, n
                work(i) = 0
              end do
              print *, work
            end
        """)
        result = self.fortvec("run", "local.f90", status=2, input="100000\n")
        self.assertEqual(result.stdout, " before\n")
        self.assertRegex(result.stderr,
                         r"^local.f90:[78]: error: invalid memory access in fill.*--check-bounds")

    def test_a_procedure_that_is_lowered_in_its_callers_loop_keeps_its_name(self):
        self.write("wild.f90", """
            real :: a(10, 2)
            integer*8 :: far
            read *, far, n
            do i = 1, n
              call poke(a, far*i)
            end do
            print *, a
            end
            subroutine poke(a, far)
              real :: a(*)
              integer*8 :: far
              a(far) = 1
            end
        """)
        result = self.fortvec("run", "wild.f90", status=2, input="40000000000 3\n")
        self.assertRegex(result.stderr, r"^wild.f90:12: error: invalid memory access in poke")

    def test_a_fault_within_the_runtime_names_the_calling_line(self):
        self.write("wild.f90", """
            character*40 :: lines(10)
            integer*8 :: far
            read *, far
            print *, 'before'
            print *, lines(far)
            end
        """)
        result = self.fortvec("run", "wild.f90", status=2, input="40000000000\n")
        self.assertIn("before", result.stdout)
        self.assertRegex(result.stderr, r"^wild.f90:5: error: invalid memory access")

    def test_no_report_replaces_an_included_file(self):
        self.write("size.inc", "real a(n)\n")
        self.write("zero.f90", "subroutine zero(n, a)\ninclude 'size.inc'\na = 0\nend\n")
        for words in (["simulate", "--arg", "n=4", "--report"], ["crossover", "--vary", "n=1:4", "--html"],
                      ["compare", "--arg", "n=4", "--repeat", "1", "--html"]):
            result = self.fortvec(*words, "size.inc", "--entry", "zero", "zero.f90", status=1)
            self.assertIn("one of the input files", result.stderr)
        self.assertEqual((self.folder / "size.inc").read_text(), "real a(n)\n")

    def test_endless_recursion(self):
        self.write("deep.f90", """
            print *, 'before'
            call descend(1)
            end
            recursive subroutine descend(n)
              integer :: work(3000)
              work(mod(n, 3000) + 1) = n
              call descend(work(mod(n, 3000) + 1) + 1)
              print *, work
            end
        """)
        result = self.fortvec("run", "deep.f90", status=2)
        self.assertEqual(result.stdout, " before\n")
        self.assertRegex(result.stderr, r"^deep.f90:\d+: error: stack overflow in descend")

    def start(self, name):
        process = subprocess.Popen([FORTVEC, "run", name], cwd=self.folder, text=True, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                   preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.kill)
        return process

    def test_ctrl_c_flushes_output(self):
        self.write("busy.f90", """
            print *, 'kept'
            write (0, *) 'started'
            x = 0
            do while (x < 2)
              x = sin(x + 1) / 3
            end do
            print *, x
            end
        """)
        with self.start("busy.f90") as process:
            self.assertEqual(process.stderr.readline(), " started\n")
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=60)
        self.assertEqual((process.returncode, output), (130, " kept\n"))
        self.assertRegex(errors, r"^busy.f90:\d: error: interrupted")

    def test_ctrl_c_while_waiting_for_input(self):
        self.write("wait.f90", "write (0, *) 'started'\nread *, x\nend\n")
        with self.start("wait.f90") as process:
            process.stderr.readline()
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(timeout=60), 130)

    def test_a_closed_pipe_ends_an_endless_writer(self):
        self.write("chatter.f90", "do\nprint *, 'more'\nend do\nend\n")
        with self.start("chatter.f90") as process:
            process.stdout.readline()
            process.stdout.close()
            self.assertEqual(process.wait(timeout=60), 2)
            self.assertRegex(process.stderr.read(), r"^chatter.f90:2: error: .*Broken pipe")


if __name__ == "__main__":
    unittest.main()
