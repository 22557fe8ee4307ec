package example;

import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.os.Binder;
import android.os.Bundle;
import android.os.IBinder;

/** A guest's activity. It is a binder, so that it comes back from its stub's extras. */
final class ActivityRecord extends Binder {
  final int userId;
  final ActivityInfo info;
  final Intent intent;

  boolean byIcon;
  ProcessRecord process;

  /** Null until its stub is created. */
  IBinder token;

  ActivityRecord(int userId, ActivityInfo info, Intent intent) {
    this.userId = userId;
    this.info = info;
    this.intent = intent;
  }

  static ActivityRecord in(Intent stub) {
    return (ActivityRecord) stub.getBundleExtra("extras").getBinder("record");
  }

  void saveIn(Intent stub) {
    Bundle extras = new Bundle();
    extras.putBinder("record", this);
    stub.putExtra("extras", extras);
  }

  boolean isOf(ActivityInfo other) {
    return info.packageName.equals(other.packageName) && info.name.equals(other.name);
  }
}
