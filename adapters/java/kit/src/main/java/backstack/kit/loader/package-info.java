/** Loads Android's classes and the container's, with stand-ins put in. It is no part of the API. */
package backstack.kit.loader;
