package backstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** Lines of JSON to and from the harness. What is written is sent before the next read. */
final class Pipe {
  private final InputStream in;
  private final OutputStream out;
  private final JsonReader reader = new JsonReader();
  private final StringBuilder unsent = new StringBuilder();

  /** What has come and is not yet parsed lies from {@code start} to {@code end}. */
  private byte[] received = new byte[1 << 16];

  private int start;
  private int end;

  Pipe(InputStream in, OutputStream out) {
    this.in = in;
    this.out = out;
  }

  /** Null once the harness has closed the pipe. */
  Object read() {
    try {
      out.write(unsent.toString().getBytes(UTF_8));
      unsent.setLength(0);
      int length = 0;
      while (true) {
        while (start + length < end && received[start + length] != '\n') {
          length++;
        }
        if (start + length < end) {
          Object value = reader.read(received, start, start + length);
          start += length + 1;
          return value;
        }
        if (!receiveMore()) {
          return null;
        }
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private boolean receiveMore() throws IOException {
    System.arraycopy(received, start, received, 0, end - start);
    end -= start;
    start = 0;
    if (end == received.length) {
      received = Arrays.copyOf(received, 2 * end);
    }
    int count = in.read(received, end, received.length - end);
    end += Math.max(count, 0);
    return count >= 0;
  }

  void write(Object message) {
    Json.append(unsent, message);
    unsent.append('\n');
  }
}
