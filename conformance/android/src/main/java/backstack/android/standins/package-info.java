/**
 * What stands in for the rest of a phone around the window manager.
 *
 * <p>A stand-in states a fact about the device, or drops a notification. None decides anything
 * about tasks. A name that a level lacks matches nothing there.
 */
package backstack.android.standins;
