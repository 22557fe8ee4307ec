package backstack;

import backstack.Backstack.Token;
import java.util.ArrayList;
import java.util.List;

/**
 * The numbers that stand for a container's records in stubs' extras. They are saved, but not
 * fingerprinted: the harness says which of them still count.
 */
final class RecordNumbers<R> {
  private final List<R> records = new ArrayList<>();

  /** Each stub's token, with its record's number after it. A list is the quickest to save. */
  private final List<Object> stubs = new ArrayList<>();

  int of(R record) {
    for (int number = records.size(); number > 0; number--) {
      if (records.get(number - 1) == record) {
        return number;
      }
    }
    records.add(record);
    return records.size();
  }

  /** Null for a stray callback's, which no stub carried. */
  R record(long number) {
    return number >= 1 && number <= records.size() ? records.get((int) number - 1) : null;
  }

  void bind(Token token, Long number) {
    int at = stubs.lastIndexOf(token);
    if (at < 0) {
      stubs.add(token);
      stubs.add(number);
    } else {
      stubs.set(at + 1, number);
    }
  }

  R recordOf(Token token) {
    int at = stubs.lastIndexOf(token);
    return at < 0 ? null : record((Long) stubs.get(at + 1));
  }
}
