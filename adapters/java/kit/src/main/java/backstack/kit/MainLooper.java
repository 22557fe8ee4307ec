package backstack.kit;

import android.os.Looper;
import android.os.Message;
import android.os.MessageQueue;
import backstack.Backstack.Host;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * The container's main thread. Its queue is Android's, and runs on the harness's clock. All
 * sessions have that one queue, so each takes its messages along when it leaves.
 */
final class MainLooper {
  private static final MessageQueue QUEUE = Looper.getMainLooper().getQueue();
  private static final VarHandle FIRST = messageField(MessageQueue.class, "mMessages");
  private static final VarHandle NEXT = messageField(Message.class, "next");

  private Message first;

  MainLooper(Host<?> host) {
    host.constant("main looper", Looper.class, Looper::getMainLooper);
    host.constant("main queue", MessageQueue.class, () -> QUEUE);
  }

  void enter() {
    FIRST.set(QUEUE, first);
  }

  void leave() {
    first = (Message) FIRST.get(QUEUE);
  }

  /** False if none was due. */
  boolean runNextMessage() {
    if (QUEUE.isIdle()) {
      return false;
    }
    Message message = (Message) FIRST.get(QUEUE);
    FIRST.set(QUEUE, (Message) NEXT.get(message));
    message.getTarget().dispatchMessage(message);
    return true;
  }

  private static VarHandle messageField(Class<?> owner, String name) {
    try {
      return MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
          .findVarHandle(owner, name, Message.class);
    } catch (ReflectiveOperationException missing) {
      throw new LinkageError(owner.getName() + "." + name, missing);
    }
  }
}
