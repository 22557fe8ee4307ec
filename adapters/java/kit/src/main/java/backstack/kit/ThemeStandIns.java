package backstack.kit;

import android.content.res.Resources;
import android.content.res.TypedArray;

/** Enough of resources for a container to learn whether a guest's window is translucent. */
final class ThemeStandIns {
  static final int OPAQUE = android.R.style.Theme_DeviceDefault;
  static final int TRANSLUCENT = android.R.style.Theme_Translucent;
  static final Resources RESOURCES = ServiceStandIns.empty(Resources.class);

  private ThemeStandIns() {}

  @Replaces(Resources.class)
  static Resources.Theme newTheme() {
    return ServiceStandIns.empty(Resources.Theme.class);
  }

  @Replaces(Resources.Theme.class)
  static TypedArray obtainStyledAttributes(int theme, int[] attributes) {
    return new TypedArray(null) {
      @Override
      public boolean getBoolean(int index, boolean ifUnset) {
        return attributes[index] == android.R.attr.windowIsTranslucent
            ? theme == TRANSLUCENT
            : ifUnset;
      }
    };
  }

  @Replaces(
      value = TypedArray.class,
      methods = {"recycle", "close"})
  static void recycle() {}
}
