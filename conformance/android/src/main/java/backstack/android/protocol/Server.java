package backstack.android.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstack.android.device.Actions;
import backstack.android.device.Device;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Failures;
import backstack.android.standins.AllStandIns;
import com.google.gson.Gson;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.Map;

/** Reads one JSON request a line, and writes one reply a line, until the input ends. */
public final class Server implements Runnable {
  private final Gson json = new Gson();
  private final PrintStream output = System.out;

  public Server() {}

  @Override
  public void run() {
    // Whatever Android prints must not pass for a reply.
    System.setOut(System.err);
    AllStandIns.define();
    Device.startRuntime();
    send(Map.of("api", AndroidJar.API, "build", AndroidJar.build()));
    try (BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String line = input.readLine(); line != null; line = input.readLine()) {
        send(answer(line));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Object answer(String line) {
    try {
      Request request = json.fromJson(line, Request.class);
      if (request.command().equals("reset")) {
        Failures.clear();
      }
      Failures.check();
      Reply reply = Actions.perform(request);
      Failures.check();
      return reply;
    } catch (Throwable thrown) {
      return Map.of("failure", describeFirstFailure(thrown));
    }
  }

  /** An exception is often only the consequence of a failure that Android swallowed. */
  private static String describeFirstFailure(Throwable thrown) {
    Failures.fail("uncaught exception", thrown);
    Throwable first = Failures.first();
    first.printStackTrace();
    StringBuilder text = new StringBuilder(first.getMessage());
    for (Throwable cause = first.getCause(); cause != null; cause = cause.getCause()) {
      text.append(": ").append(cause);
    }
    return text.toString();
  }

  private void send(Object message) {
    output.writeBytes((json.toJson(message) + "\n").getBytes(UTF_8));
    output.flush();
  }
}
