package example;

import android.app.IApplicationThread;
import android.content.Intent;
import android.os.Binder;
import android.os.IBinder;
import android.os.RemoteException;

/** A guest's process. */
final class ProcessRecord extends Binder {
  /** The container's own interface to that process. Both calls are posted to its main thread. */
  interface Client {
    void finishActivity(IBinder token) throws RemoteException;

    void handleNewIntent(IBinder token, Intent intent) throws RemoteException;
  }

  int slot;
  Client client;
  IApplicationThread appThread;
}
