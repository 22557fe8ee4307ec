package backstack.kit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a static method of the glue stand in for the method of the same name in another class. It
 * takes that method's parameters, after the object itself if it wants it. With no parameters it
 * stands in for every overload.
 *
 * <p>Nothing else of that class runs. Its static initializer and its constructors do nothing, a
 * static method such as {@code get()} gives an empty instance, and any other method ends the run
 * with its name.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Replaces {
  Class<?> value();

  /** The names of the methods, if they are not the stand-in's own. */
  String[] methods() default {};

  /** Leaves the rest of the class as it is. */
  boolean keepsRest() default false;
}
