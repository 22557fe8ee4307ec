package backstack.android.device;

import android.os.IBinder;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Numbers activity tokens from 1, in the order in which they are first seen. */
public final class Instances {
  private final List<IBinder> tokens = new ArrayList<>();
  private final Map<IBinder, Integer> ids = new IdentityHashMap<>();

  Instances() {}

  public int idOf(IBinder token) {
    return ids.computeIfAbsent(
        token,
        unseen -> {
          tokens.add(unseen);
          return tokens.size();
        });
  }

  IBinder tokenOf(int id) {
    return tokens.get(id - 1);
  }
}
