/**
 * Loads Android's classes, and puts stand-ins in the place of what a desktop lacks.
 *
 * <p>This package lives outside the sandbox's class loader, and so names no class of Android.
 */
package backstack.android.sandbox;
