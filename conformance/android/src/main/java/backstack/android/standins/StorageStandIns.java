package backstack.android.standins;

import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.util.SparseBooleanArray;
import backstack.android.sandbox.AndroidJar;
import java.util.ArrayList;

/** The phone's storage, which is empty at each boot and keeps nothing. */
final class StorageStandIns {

  private StorageStandIns() {}

  static void define() {
    patch("com.android.server.wm.DisplayWindowSettingsProvider$WritableSettings")
        .ignores("writeSettings");
    patch("android.os.storage.StorageManager")
        .returns(true, "isUserKeyUnlocked isCeStorageUnlocked");
    // Nothing can exist beneath a file, so no folder of the host is read or made.
    patch("android.os.Environment")
        .returns(AndroidJar.PATH.toString(), "getDirectoryPath")
        .returns(AndroidJar.PATH.toFile(), "getDirectory");
    replace("com.android.server.wm.PersisterQueue").returns(null, "findLastItem").ignores("*");
    replace("com.android.server.wm.TaskPersister")
        .answers(
            "loadPersistedTaskIdsForUser readPersistedTaskIds*", call -> new SparseBooleanArray())
        .answers("restoreTasksForUserLocked", call -> new ArrayList<>())
        .returns(null, "loadTasksForUser")
        .ignores("*");
  }
}
