package example;

import android.content.Context;
import android.content.Intent;
import android.content.pm.ResolveInfo;
import android.os.Bundle;

/** The rest of the container, which needs a phone. The glue replaces it. */
final class Core {
  private static Context context;

  private Core() {}

  static void attach(Context application) {
    context = application;
  }

  static Context getContext() {
    return context;
  }

  static ResolveInfo resolveActivity(Intent intent, int userId) {
    Bundle request = new Bundle();
    request.putParcelable("intent", intent);
    request.putInt("user", userId);
    return call("resolveActivity", request).getParcelable("info", ResolveInfo.class);
  }

  static ProcessRecord startProcess(String packageName, String processName, int userId) {
    Bundle request = new Bundle();
    request.putString("package", packageName);
    request.putString("process", processName);
    request.putInt("user", userId);
    return (ProcessRecord) call("startProcess", request).getBinder("record");
  }

  private static Bundle call(String method, Bundle request) {
    return context.getContentResolver().call(context.getPackageName(), method, null, request);
  }
}
