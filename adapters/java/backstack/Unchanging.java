package backstack;

/**
 * An object that never changes, nor does anything that it alone reaches. It is not saved, and is
 * fingerprinted by its {@code toString}, which has to tell all that matters of it.
 */
public interface Unchanging {}
