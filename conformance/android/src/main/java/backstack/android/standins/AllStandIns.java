package backstack.android.standins;

/** Defines every stand-in, before any class of Android is loaded. */
public final class AllStandIns {
  private AllStandIns() {}

  public static void define() {
    RuntimeStandIns.define();
    LogStandIns.define();
    DiagnosticStandIns.define();
    StorageStandIns.define();
    GraphicsStandIns.define();
    ContextStandIns.define();
    PackageStandIns.define();
    ActivityManagerStandIns.define();
    SystemServiceStandIns.define();
    LocalServiceStandIns.define();
    WindowManagerStandIns.define();
    AppStandIns.define();
  }
}
