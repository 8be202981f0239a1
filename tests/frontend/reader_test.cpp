// Source as it is saved: cards, continuation, encodings and INCLUDE.
#include <filesystem>
#include <fstream>

#include "tests/frontend/support.hpp"

namespace fortvec::testing {
namespace {

std::string cards(const std::string& text) { return statements(text + "      END\n", kFixedForm); }

std::string card(std::string code, const std::string& sequence) {
  code.resize(72, ' ');
  return code + sequence + '\n';
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(Reader, GivesOneMeaningHoweverTheFileWasSaved) {
  const std::string plain = "C note\n      X = 1.0 +\n     &  2.0\n      END\n";
  for (const std::string& saved : {
           plain,
           std::string("C note\r\n      X = 1.0 +\r\n     &  2.0\r\n      END\r\n\x1A"),
           std::string("C note\r      X = 1.0 +\r     &  2.0\r      END"),
           "\xEF\xBB\xBF" + plain,
           "\xFF\xFE" + utf16(plain, false),
           "\xFE\xFF" + utf16(plain, true),
           utf16(plain, false),
           "C caf\xE9\n\f\n\f" + plain,
           std::string("\tX = 1.0 +\n\t1 2.0\n\tEND\n"),
           std::string("     0X = 1.0 + ! why\n* between\n\nD     X = 5\n     ! 2.0\n      END\n"),
           card("      X = 1.0 +", "DECK0010") + card("", "DECK0020") + card("     1 2.0", "00000030") +
               "      END",
       }) {
    EXPECT_EQ(statements(saved, kFixedForm), "x = 1.0 + 2.0\n") << saved;
    EXPECT_EQ(messages(saved, kFixedForm), "") << saved;
  }
}

TEST(Reader, BlanksMeanNothingAndNoWordIsReserved) {
  EXPECT_EQ(cards("      DO 10 I = 1.5\n"), "do10i = 1.5\n");
  EXPECT_EQ(cards("      D O1 0E1=1,5\n 0 10 CONTINUE\n"), "do e1 = 1, 5\nend do\n");
  EXPECT_EQ(cards("      REAL IF(2)\n      IF(1) = 1 000.\n      END = 2\n"), "if(1) = 1000.\nend = 2\n");
  EXPECT_EQ(cards("      REAL*8 H, D1\n      H = 1; D1 = 2\n"), "h = 1\nd1 = 2\n");
}

TEST(Reader, ConstantsKeepTheirBlanksToTheEndOfTheCard) {
  EXPECT_EQ(cards("      CALL S('A\n     &B')\n"), "call s('A" + std::string(57, ' ') + "B')\n");
  EXPECT_EQ(cards("      CALL S(4H'!; , \"it's\", 'a''b')\n"), "call s(4h'!; , 'it''s', 'a''b')\n");
}

TEST(Reader, FreeFormContinuesWordsAndConstants) {
  EXPECT_EQ(statements("call s(lo&\n! between\n &ng, 'a &\n  &b', & ! why\n 2)\nend"),
            "call s(long, 'a b', 2)\n");
  EXPECT_CONTAINS(messages("x = 1 2\nend"), "t:1:7: error: unexpected '2' after '1'");
}

TEST(Reader, QuotesHollerithTextInFormats) {
  const Program program = parse_text("   10 FORMAT (1X3HA'B,i 5,2(1H))1H=)\n      END", kFixedForm);
  EXPECT_EQ(program.units[0]->formats.at(10), "(1X,'A''B',I5,2(')'),'=')");
}

TEST(Reader, WarnsWhereColumn72CutsCode) {
  const std::string source = card("      X = 1.0", "+ 2.0") + "      END\n";
  EXPECT_CONTAINS(messages(source, kFixedForm), "t:1:73: warning: text past column 72");
  EXPECT_EQ(statements(source, {.form = SourceForm::Fixed, .line_length = 132}), "x = 1.0 + 2.0\n");
}

TEST(Reader, ACaretLandsInAContinuationLine) {
  EXPECT_EQ(messages("      X = 1 +\n     &  \t* 2 ! \x1B[2J\n      END\n", kFixedForm),
            "t:2:10: error: expected an expression, but found '*'\n     &   * 2 ! ?[2J\n         ^\n");
}

TEST(Reader, DirectivesBelongToTheNextLoop) {
  EXPECT_EQ(cards("CDIR$ IVDEP\n      DO 1 I=1,2\n1     X=1\n      DO 2 I=1,2\n!DIR$ NOVECTOR\n      DO 2 "
                  "J=1,2\n2     X=1\n"),
            "!dir$ ivdep\ndo i = 1, 2\n  x = 1\nend do\ndo i = 1, 2\n  !dir$ novector\n  do j = 1, 2\n    x "
            "= 1\n  end do\nend do\n");
}

TEST(Reader, FindsIncludedFilesAndRefusesCycles) {
  const std::filesystem::path folder =
      std::filesystem::path(::testing::TempDir()) / ("include" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  std::ofstream(folder / "outer.h") << "include 'inner.h'\ny = 2\n";
  std::ofstream(folder / "inner.h") << "x = 1";
  std::ofstream(folder / "cycle.h") << "include 'cycle.h'\n";
  const ParseOptions options{.form = SourceForm::Free, .include_directories = {folder}};
  EXPECT_EQ(statements("include 'outer.h'\nz = 3\nend", options), "x = 1\ny = 2\nz = 3\n");
  EXPECT_CONTAINS(messages("include 'cycle.h'\nend", options),
                  "cycle.h:1:9: error: 'cycle.h' includes itself");
  EXPECT_CONTAINS(messages("include 'outer.h'\nend"), "t:1:9: error: cannot find the INCLUDE file 'outer.h'");
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace fortvec::testing
