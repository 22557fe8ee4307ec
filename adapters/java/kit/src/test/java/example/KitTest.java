package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.content.Intent;
import android.os.RemoteException;
import backstack.Backstack.About;
import backstack.kit.Android;
import backstack.kit.AndroidContainer;
import backstack.kit.Replaces;
import backstack.kit.Verification;
import backstack.kit.Verification.Result;
import backstack.kit.Verification.Verdict;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

@EnabledIfEnvironmentVariable(
    named = "BACKSTACK",
    matches = ".+",
    disabledReason = "BACKSTACK does not name the program")
class KitTest {
  private static final Path SCENARIOS = Path.of("src/test/resources/scenarios.jsonl");

  @TempDir Path out;

  /** It leaves results to Android, which is right for plain ones. */
  static final class WithResults extends Glue {
    @Override
    protected About about() {
      return new About("example", "1.0", 50, 0, 2000, FEATURES).saving();
    }
  }

  /** A fault of the container: it loses {@code CLEAR_TOP}. */
  static final class Faulty extends Glue {
    @Replaces(value = ActivityStack.class, keepsRest = true)
    static boolean has(Intent intent, int flags) {
      return (intent.getFlags() & ~Intent.FLAG_ACTIVITY_CLEAR_TOP & flags) == flags;
    }
  }

  /** A gap in the kit, which the container hides. */
  static final class Swallowing extends Glue {
    @Override
    protected void startFromLauncher(int userId, Intent intent) throws RemoteException {
      try {
        Android.context().getCacheDir();
      } catch (Throwable ignored) {
        super.startFromLauncher(userId, intent);
      }
    }
  }

  /** A slip in the glue. */
  static final class Misspelt extends Glue {
    @Replaces(Core.class)
    static void atach() {}
  }

  /** It would pass that feature unchecked, since the kit shows no records. */
  static final class Overreaching extends Glue {
    @Override
    protected About about() {
      return new About("example", "1.0", 50, 0, 2000, List.of("calling-activity"));
    }
  }

  @Test
  void aFeatureThatTheKitCannotCheckIsRefused() {
    String message =
        assertThrows(IllegalStateException.class, () -> verify(Overreaching.class)).getMessage();
    assertTrue(message.contains("`calling-activity`, which the kit has no hooks for"), message);
  }

  private Result verify(Class<? extends AndroidContainer<?>> glue, String... options) {
    return Verification.of(glue)
        .out(out)
        .api(35)
        .options("--threads", "1")
        .options(options)
        .verify();
  }

  @Test
  void theExamplePassesTheRulesAndTheSearchesOfASmallApp() {
    verify(Glue.class, "src/test/resources/app.json").assertPassed();
  }

  @Test
  void theExamplePassesWhatItsFamilyReliesOn() {
    Result result = Verification.of(WithResults.class).run(SCENARIOS);
    result.assertPassed();
    assertTrue(result.output().contains(" 0 skipped"), result.output());
  }

  @Test
  void aFaultFailsTheTestWithItsScenario() {
    Result result = Verification.of(Faulty.class).run(SCENARIOS);
    assertEquals(Verdict.FAIL, result.verdict());
    String message = assertThrows(AssertionError.class, result::assertPassed).getMessage();
    assertTrue(message.contains("clear-top-finishes"), message);
  }

  @Test
  void aMissingStandInIsNamedAndNotBlamedOnTheContainer() {
    Result result = verify(Swallowing.class);
    assertEquals(Verdict.INCOMPLETE, result.verdict());
    assertTrue(
        result.output().contains("ContextWrapper.getCacheDir has no stand-in"), result.output());
  }

  @Test
  void aStandInThatReplacesNothingIsRefusedAtOnce() {
    String message =
        assertThrows(IllegalStateException.class, () -> verify(Misspelt.class)).getMessage();
    assertTrue(message.contains("Misspelt.atach replaces nothing"), message);
  }
}
