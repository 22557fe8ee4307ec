package backstack.kit.loader;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** A {@code method} of {@code owner} that replaces those called {@code name} in {@code target}. */
record StandIn(Type owner, Method method, Type target, String name, boolean keepsRest) {
  private static final String ANNOTATION = "Lbackstack/kit/Replaces;";

  /** Reads them from the class file, since loading the class could load what they replace. */
  static List<StandIn> declaredIn(byte[] classFile) {
    ClassNode owner = new ClassNode();
    new ClassReader(classFile).accept(owner, ClassReader.SKIP_CODE);
    List<StandIn> standIns = new ArrayList<>();
    for (MethodNode method : owner.methods) {
      if (method.invisibleAnnotations != null) {
        method.invisibleAnnotations.stream()
            .filter(annotation -> annotation.desc.equals(ANNOTATION))
            .forEach(annotation -> standIns.addAll(of(owner, method, annotation)));
      }
    }
    return standIns;
  }

  private static List<StandIn> of(ClassNode owner, MethodNode node, AnnotationNode annotation) {
    Type type = Type.getObjectType(owner.name);
    if ((node.access & Opcodes.ACC_STATIC) == 0) {
      throw Unsupported.exit(
          type.getClassName() + "." + node.name + " has @Replaces, and so must be static");
    }
    Method method = new Method(node.name, node.desc);
    Type target = (Type) element(annotation, "value", null);
    boolean keepsRest = (Boolean) element(annotation, "keepsRest", false);
    List<?> names = (List<?>) element(annotation, "methods", List.of(node.name));
    return names.stream()
        .map(name -> new StandIn(type, method, target, (String) name, keepsRest))
        .toList();
  }

  private static Object element(AnnotationNode annotation, String name, Object ifAbsent) {
    int at = annotation.values.indexOf(name);
    return at < 0 ? ifAbsent : annotation.values.get(at + 1);
  }

  boolean replaces(Method original, boolean isStatic) {
    Type[] own = method.getArgumentTypes();
    return name.equals(original.getName())
        && method.getReturnType().equals(original.getReturnType())
        && (own.length == 0
            || Arrays.equals(own, original.getArgumentTypes())
            || !isStatic && takesReceiver(original));
  }

  boolean takesReceiver(Method original) {
    Type[] own = method.getArgumentTypes();
    return own.length > 0
        && own[0].equals(target)
        && Arrays.equals(Arrays.copyOfRange(own, 1, own.length), original.getArgumentTypes());
  }

  @Override
  public String toString() {
    return owner.getClassName() + "." + method.getName();
  }
}
