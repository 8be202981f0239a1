import json
import unittest

from support import CommandTest

SOURCE = """
          SUBROUTINE SMOOTH(N, A, B, C)
          REAL A(N), B(N), C(N)
          DO 10 I = 1, N
            A(I) = B(I) + C(I)
       10 CONTINUE
          DO 20 I = 2, N
            B(I) = B(I-1) + C(I-1)
            C(I) = B(I)*0.5
            A(I) = A(I) + 1.0
       20 CONTINUE
          DO 30 I = 1, N
            PRINT *, "A\\", A(I)
       30 CONTINUE
          END
    C
"""


class ExplainTest(CommandTest):
    def explain(self, *options, text=SOURCE):
        return self.fortvec("explain", *options, self.write("smooth.f", text)).stdout

    def test_text_gives_the_cycle_in_the_words_of_the_source(self):
        text = self.explain()
        self.assertIn("DO 10 I = 1, N: vector, with SIMD instructions", text)
        self.assertIn("DO 20 I = 2, N: partly vector", text)
        self.assertIn("the statements on lines 7, 8", text)
        self.assertRegex(text, r"set on line \d, is read as .\(i-1\) on line 7 in the next iteration")
        self.assertIn("it does input or output", text)
        self.assertIn("3 loops: 1 vector, 1 partly vector, 1 scalar", text)

    def test_a_loop_that_is_mostly_recurrences_runs_as_written(self):
        text = self.explain(text="""
                  SUBROUTINE SPREAD(N, X, TOP, TOTAL)
                  REAL X(N)
                  DO 10 I = 1, N
                    IF (X(I) .EQ. 0) GO TO 10
                    IF (X(I) .GT. TOP) THEN
                      TOTAL = TOTAL*(TOP/X(I))
                      TOP = X(I)
                    ELSE
                      TOTAL = TOTAL + X(I)/TOP
                    END IF
               10 CONTINUE
                  END
            C
        """)
        self.assertIn("DO 10 I = 1, N: partly vector\n", text)
        self.assertIn("scalar code is estimated to be faster", text)

    def test_json(self):
        document = json.loads(self.explain("--json"))
        unit = document["units"][0]
        self.assertEqual((document["schema"], unit["name"]), (1, "smooth"))
        self.assertEqual([(loop["line"], loop["status"]) for loop in unit["loops"]],
                         [(3, "vector"), (6, "partial"), (11, "scalar")])
        self.assertEqual([unit["loops"][0]["simd"], unit["loops"][2]["simd"]], [True, False])
        self.assertEqual([(each["line"], each["depth"], each["vector_dims"]) for each in unit["statements"]],
                         [(4, 1, 1), (7, 1, 0), (8, 1, 0), (9, 1, 1)])
        fields = ("from", "to", "variable", "kind", "level", "threshold")
        dependences = [tuple(each[field] for field in fields) for each in unit["dependences"]]
        self.assertIn((8, 7, "c", "true", 1, 1), dependences)
        self.assertIn((7, 8, "b", "true", None), [each[:5] for each in dependences])

    def test_graph_boxes_the_recurrence(self):
        graph = self.explain("--dot")
        block = graph[graph.index("π-block, level 1"):]
        block = block[:block.index("}")]
        self.assertIn("7: B(I) = B(I-1) + C(I-1)", block)
        self.assertIn("8: C(I) = B(I)*0.5", block)
        self.assertNotIn("9: A(I)", block)
        self.assertEqual(graph.count("{"), graph.count("}"))

    def test_procedures_that_the_main_program_never_calls_are_explained(self):
        text = SOURCE + "          PROGRAM IDLE\n          END\n"
        units = json.loads(self.explain("--json", text=text))["units"]
        self.assertEqual([(unit["name"], len(unit["loops"])) for unit in units], [("smooth", 3), ("idle", 0)])

    def test_a_subroutine_may_have_the_name_of_an_unnamed_main_program(self):
        text = SOURCE.replace("SMOOTH", "MAIN") + "          PRINT *, 1\n          END\n"
        units = json.loads(self.explain("--json", text=text))["units"]
        self.assertEqual([len(unit["loops"]) for unit in units], [3, 0])

    def test_scalar_switches_vectorization_off(self):
        self.assertIn("3 loops: 0 vector, 0 partly vector, 3 scalar", self.explain("--scalar"))

    def test_json_and_dot_exclude_each_other(self):
        self.fortvec("explain", "--json", "--dot", self.write("smooth.f", SOURCE), status=1)


if __name__ == "__main__":
    unittest.main()
