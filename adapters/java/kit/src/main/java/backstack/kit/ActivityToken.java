package backstack.kit;

import android.os.Binder;
import android.os.IBinder;
import backstack.Backstack.Token;
import java.util.HashMap;
import java.util.Map;

/** An activity's token. As on a phone, one activity's is always the same object. */
final class ActivityToken extends Binder {
  private static final Map<Token, ActivityToken> ALL = new HashMap<>();

  private final Token token;

  private ActivityToken(Token token) {
    this.token = token;
  }

  static IBinder of(Token token) {
    return token == null ? null : ALL.computeIfAbsent(token, ActivityToken::new);
  }

  /** Null for null, and for a binder that is no activity's. */
  static Token in(IBinder binder) {
    return binder instanceof ActivityToken activity ? activity.token : null;
  }
}
