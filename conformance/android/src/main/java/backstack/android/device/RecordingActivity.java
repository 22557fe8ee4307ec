package backstack.android.device;

import android.app.Activity;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.os.Bundle;
import android.os.IBinder;
import backstack.android.protocol.Reply.Callback;
import org.jspecify.annotations.Nullable;

/** The class of every activity: it shows a window, and records its callbacks. */
final class RecordingActivity extends Activity {
  private final String name;
  private final int instance;
  private final boolean isHome;
  private final AppWindow window;

  RecordingActivity(AppProcess process, IBinder token, ActivityInfo info) {
    name = info.name;
    isHome = info.packageName.equals(Packages.HOME);
    instance = isHome ? 0 : Device.current().instances().idOf(token);
    window = new AppWindow(process, token, info);
  }

  @Override
  protected void onCreate(@Nullable Bundle state) {
    super.onCreate(state);
    record("onCreate");
  }

  @Override
  protected void onStart() {
    super.onStart();
    record("onStart");
  }

  @Override
  protected void onRestart() {
    super.onRestart();
    record("onRestart");
  }

  @Override
  protected void onResume() {
    super.onResume();
    record("onResume");
    window.add();
  }

  @Override
  protected void onPause() {
    super.onPause();
    record("onPause");
  }

  @Override
  protected void onStop() {
    super.onStop();
    record("onStop");
  }

  @Override
  protected void onDestroy() {
    super.onDestroy();
    record("onDestroy");
    window.remove();
  }

  @Override
  protected void onNewIntent(Intent intent) {
    record("onNewIntent");
  }

  @Override
  protected void onActivityResult(int requestCode, int resultCode, @Nullable Intent data) {
    record(new Callback(instance, name, "onActivityResult", requestCode, resultCode));
  }

  private void record(String callback) {
    record(new Callback(instance, name, callback, null, null));
  }

  private void record(Callback callback) {
    if (!isHome) {
      Device.current().record(callback);
    }
  }
}
