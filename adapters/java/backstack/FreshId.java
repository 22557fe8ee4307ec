package backstack;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a field that holds an id of the container's own making, or the counter that they come from.
 * The fingerprint then tells only which of them are equal. On a collection it marks the elements,
 * and on a map the keys.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface FreshId {}
