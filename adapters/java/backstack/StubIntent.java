package backstack;

import backstack.Backstack.ProxyExtras;
import backstack.Backstack.Stub;

/** The intent that starts a stub. The host applies its flags to the stub's class. */
public record StubIntent<R>(
    Stub stub, int flags, String action, String data, String type, ProxyExtras<R> extras) {
  /** With no action, data or type. */
  public StubIntent(Stub stub, int flags, ProxyExtras<R> extras) {
    this(stub, flags, null, null, null, extras);
  }
}
