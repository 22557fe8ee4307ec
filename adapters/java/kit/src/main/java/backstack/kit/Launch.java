package backstack.kit;

import android.content.Intent;
import android.os.Bundle;
import backstack.Unchanging;
import java.util.ArrayList;
import java.util.List;

/** One start of a stub, with the intent that Android keeps for it. */
final class Launch {
  /** A copy that nobody else has. Saving it with every state would take most of a search's time. */
  private record Kept(Intent intent, String description) implements Unchanging {
    @Override
    public String toString() {
      return description;
    }
  }

  final int slot;
  private final Kept stub;

  /** What its extras share with the container, such as binders. These are saved. */
  private final List<Object> shared;

  /** Android's "no task" until it is created. */
  int taskId = -1;

  Launch(int slot, Intent stub) {
    this.slot = slot;
    Intent copy = Intents.sent(stub);
    StringBuilder description = new StringBuilder();
    List<Object> objects = new ArrayList<>();
    describe(copy, description, objects);
    this.stub = new Kept(copy, description.toString());
    shared = List.copyOf(objects);
  }

  /** As the list of tasks has it. */
  Intent withoutExtras() {
    return stub.intent().cloneFilter().setFlags(stub.intent().getFlags());
  }

  Intent stub() {
    return Intents.sent(stub.intent());
  }

  @SuppressWarnings("deprecation") // Bundle.get has no successor for a value of unknown type.
  private static void describe(Object value, StringBuilder text, List<Object> objects) {
    if (value instanceof Intent intent) {
      text.append(intent.getComponent()).append(intent.getFlags()).append(intent.getAction());
      text.append(intent.getData()).append(intent.getType()).append(intent.getPackage());
      describe(intent.getExtras(), text.append(intent.getCategories()), objects);
    } else if (value instanceof Bundle bundle) {
      for (String key : bundle.keySet()) {
        describe(bundle.get(key), text.append(key), objects);
      }
    } else if (value != null) {
      objects.add(value);
    }
    text.append(';');
  }
}
