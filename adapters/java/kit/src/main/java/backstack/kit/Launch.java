package backstack.kit;

import android.content.Intent;

/** One start of a stub, with the intent that Android keeps for it. */
final class Launch {
  final int slot;
  final Intent stub;

  /** Android's "no task" until it is created. */
  int taskId = -1;

  Launch(int slot, Intent stub) {
    this.slot = slot;
    this.stub = stub;
  }
}
