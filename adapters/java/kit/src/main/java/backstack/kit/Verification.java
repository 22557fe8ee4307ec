package backstack.kit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs {@code backstack} on a container from a test, in JUnit 4 or 5 or any other framework.
 *
 * <pre>{@code
 * @Test
 * public void guestsSeeWhatTheyWouldNatively() {
 *   Verification.of(MyGlue.class).baseline(Path.of("baseline.json")).verify().assertPassed();
 * }
 * }</pre>
 *
 * <p>The container runs in JVMs of its own, on the test's class path. The program is the one that
 * the system property {@code backstack.program} or the variable {@code BACKSTACK} names, or else
 * {@code backstack} on the {@code PATH}.
 */
public final class Verification {
  private final Class<?> glue;
  private final List<String> options = new ArrayList<>();
  private Path out;

  /** How a run ended, by the exit status of {@code backstack}. */
  public enum Verdict {
    PASS,
    FAIL,
    /** It stopped before it had covered its bounds, which is no pass. */
    INCOMPLETE
  }

  /** {@code output} is what the command printed on standard output and standard error. */
  public record Result(Verdict verdict, String output) {
    /** Throws an {@link AssertionError} with the output unless the verdict is a pass. */
    public void assertPassed() {
      if (verdict != Verdict.PASS) {
        throw new AssertionError("backstack: " + verdict + "\n" + output);
      }
    }
  }

  private Verification(Class<?> glue) {
    this.glue = glue;
    out = Path.of("build", "reports", "backstack", glue.getSimpleName());
  }

  public static Verification of(Class<? extends AndroidContainer<?>> glue) {
    return new Verification(glue);
  }

  /** The level whose behaviour the guests expect, and {@code Build.VERSION.SDK_INT}. */
  public Verification api(int level) {
    return options("--api", Integer.toString(level));
  }

  /** An earlier {@code report.json}, whose failures are accepted. */
  public Verification baseline(Path report) {
    return options("--baseline", report.toString());
  }

  /** Where {@link #verify} writes its report, in place of {@code build/reports/backstack/CLASS}. */
  public Verification out(Path folder) {
    out = folder;
    return this;
  }

  /** Any others of the command's, such as {@code "--host", "android"}. */
  public Verification options(String... more) {
    options.addAll(List.of(more));
    return this;
  }

  /**
   * {@code backstack verify}
   *
   * @throws IllegalStateException if it cannot start the program or the container, or an option is
   *     wrong
   */
  public Result verify() {
    return execute(List.of("verify", "--out", out.toString()));
  }

  /**
   * {@code backstack run}, on a file or a folder of scenarios. It throws as {@link #verify} does.
   */
  public Result run(Path scenarios) {
    return execute(List.of("run", scenarios.toAbsolutePath().toString()));
  }

  private Result execute(List<String> job) {
    try {
      // A file, since a class path can be longer than a command line may be.
      Path javaOptions = Files.createTempFile("backstack", ".options");
      try {
        Files.writeString(
            javaOptions, javaOptions(), Charset.forName(System.getProperty("native.encoding")));
        List<String> command = new ArrayList<>(List.of(program()));
        command.addAll(job);
        command.addAll(List.of("--subject", subject(javaOptions)));
        command.addAll(options);
        return resultOf(start(command));
      } finally {
        Files.delete(javaOptions);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static String program() {
    return System.getProperty(
        "backstack.program", Objects.requireNonNullElse(System.getenv("BACKSTACK"), "backstack"));
  }

  private static String javaOptions() throws IOException {
    String classPath = System.getProperty("java.class.path");
    String quoted = classPath.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    try (InputStream fixed = Verification.class.getResourceAsStream("jvm.options")) {
      return new String(fixed.readAllBytes(), UTF_8) + "-cp \"" + quoted + "\"\n";
    }
  }

  private String subject(Path javaOptions) {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    return Stream.of(java.toString(), "@" + javaOptions, Launcher.class.getName(), glue.getName())
        .map(word -> "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" ", "exec:", ""));
  }

  private static Process start(List<String> command) {
    try {
      return new ProcessBuilder(command).redirectErrorStream(true).start();
    } catch (IOException failure) {
      throw new IllegalStateException(
          "cannot start `"
              + command.get(0)
              + "`: put backstack on the PATH, or name it in the variable BACKSTACK",
          failure);
    }
  }

  /** A second thread reads, so that a test's timeout can interrupt this one and end the run. */
  private static Result resultOf(Process process) {
    StringBuilder output = new StringBuilder();
    BufferedReader lines = process.inputReader(UTF_8);
    Thread reader =
        new Thread(
            () ->
                lines
                    .lines()
                    .forEach(
                        line -> {
                          System.out.println(line);
                          output.append(line).append('\n');
                        }));
    reader.start();
    try {
      int status = process.waitFor();
      reader.join();
      return new Result(verdictOf(status, output), output.toString());
    } catch (InterruptedException interrupted) {
      process.descendants().forEach(ProcessHandle::destroy);
      process.toHandle().destroy();
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while backstack ran", interrupted);
    }
  }

  private static Verdict verdictOf(int status, CharSequence output) {
    return switch (status) {
      case 0 -> Verdict.PASS;
      case 1 -> Verdict.FAIL;
      case 3 -> Verdict.INCOMPLETE;
      default -> throw new IllegalStateException("backstack exited with " + status + "\n" + output);
    };
  }
}
