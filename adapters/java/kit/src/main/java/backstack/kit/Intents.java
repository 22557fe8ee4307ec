package backstack.kit;

import android.content.ComponentName;
import android.content.Intent;
import android.net.Uri;
import android.os.Bundle;
import backstack.Backstack;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Android's intents, to and from the adapter's. */
@SuppressWarnings("deprecation") // Bundle.get has no successor for a value of unknown type.
final class Intents {
  private Intents() {}

  static Intent toAndroid(Backstack.Intent given) {
    Intent intent =
        new Intent(given.action()).setFlags(given.flags()).setPackage(given.intentPackage());
    if (!given.isImplicit()) {
      intent.setClassName(given.component().packageName(), given.component().className());
    }
    intent.setDataAndType(given.data() == null ? null : Uri.parse(given.data()), given.type());
    given.categories().forEach(intent::addCategory);
    given.extras().forEach(intent::putExtra);
    return intent;
  }

  /** Guests send only strings, so other extras are the container's own, and are left out. */
  static Backstack.Intent toProtocol(Intent intent) {
    Map<String, String> strings = new HashMap<>();
    Bundle extras = intent.getExtras();
    for (String key : extras == null ? Set.<String>of() : extras.keySet()) {
      if (extras.get(key) instanceof String text) {
        strings.put(key, text);
      }
    }
    ComponentName component = intent.getComponent();
    return new Backstack.Intent(
        component == null
            ? new Backstack.ComponentName("", "")
            : new Backstack.ComponentName(component.getPackageName(), component.getClassName()),
        intent.getFlags(),
        intent.getAction(),
        intent.getDataString(),
        intent.getType(),
        intent.getCategories() == null ? Set.of() : Set.copyOf(intent.getCategories()),
        intent.getPackage(),
        strings);
  }

  /** As another process gets it: what the sender changes later does not show in it. */
  static Intent sent(Intent intent) {
    Intent copy = new Intent(intent);
    Bundle extras = intent.getExtras();
    for (String key : extras == null ? Set.<String>of() : extras.keySet()) {
      if (extras.get(key) instanceof Intent inner) {
        copy.putExtra(key, sent(inner));
      } else if (extras.get(key) instanceof Bundle inner) {
        copy.putExtra(key, inner.deepCopy());
      }
    }
    return copy;
  }
}
