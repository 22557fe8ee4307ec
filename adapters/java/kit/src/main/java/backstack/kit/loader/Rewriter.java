package backstack.kit.loader;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PROTECTED;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ASM9;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;

/** Rewrites one class: its stand-ins are called, and its other native methods end the run. */
final class Rewriter extends ClassVisitor {
  private static final Method PLAIN_CONSTRUCTOR = Method.getMethod("void <init>()");
  private static final Method UNSUPPORTED = Method.getMethod("Error method(String)");

  private final Type type;
  private final Type superclass;
  private final List<StandIn> standIns;
  private final List<StandIn> unused;
  private final List<Method> ownStandIns;
  private final boolean replacesAll;

  private Rewriter(ClassReader reader, ClassVisitor next, List<StandIn> all) {
    super(ASM9, next);
    type = Type.getObjectType(reader.getClassName());
    superclass = Type.getObjectType(reader.getSuperName());
    standIns = all.stream().filter(it -> it.target().equals(type)).toList();
    unused = new ArrayList<>(standIns);
    ownStandIns = all.stream().filter(it -> it.owner().equals(type)).map(StandIn::method).toList();
    // Of the glue and the kit, the first to replace a class decides what becomes of the rest.
    replacesAll = !standIns.isEmpty() && !standIns.get(0).keepsRest();
  }

  /** Of two stand-ins for one method, the later counts. */
  static byte[] rewrite(byte[] classFile, List<StandIn> standIns) {
    ClassReader reader = new ClassReader(classFile);
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    reader.accept(new Rewriter(reader, writer, standIns), 0);
    return writer.toByteArray();
  }

  @Override
  public void visit(
      int version, int access, String name, String signature, String parent, String[] interfaces) {
    super.visit(
        version,
        ownStandIns.isEmpty() ? access : asPublic(access),
        name,
        signature,
        parent,
        interfaces);
  }

  @Override
  public FieldVisitor visitField(
      int access, String name, String descriptor, String signature, Object value) {
    // Each trace may be at another level.
    boolean isLevel =
        name.equals("SDK_INT") && type.getClassName().equals("android.os.Build$VERSION");
    return super.visitField(
        isLevel ? access & ~ACC_FINAL : access, name, descriptor, signature, value);
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    Method method = new Method(name, descriptor);
    boolean isStatic = (access & ACC_STATIC) != 0;
    List<StandIn> matching = standIns.stream().filter(it -> it.replaces(method, isStatic)).toList();
    unused.removeAll(matching);
    // Bridges and lambdas only run for the methods that they belong to.
    boolean isDropped =
        replacesAll
            && (access & (ACC_ABSTRACT | ACC_SYNTHETIC)) == 0
            && !name.matches("equals|hashCode|toString|finalize");
    if (!matching.isEmpty()) {
      write(access, method, code -> call(code, matching.get(matching.size() - 1), method));
    } else if (replacesAll && name.equals("finalize")
        || isDropped && method.equals(PLAIN_CONSTRUCTOR)) {
      return null;
    } else if (isDropped && name.startsWith("<")) {
      write(access, method, GeneratorAdapter::returnValue);
    } else if (isDropped && isStatic && descriptor.equals(Type.getMethodDescriptor(type))) {
      write(access, method, this::newInstance);
    } else if (isDropped || (access & ACC_NATIVE) != 0) {
      write(access, method, code -> fail(code, name));
    } else {
      int visible = ownStandIns.contains(method) ? asPublic(access) : access;
      return new SystemCalls(super.visitMethod(visible, name, descriptor, signature, exceptions));
    }
    return null;
  }

  @Override
  public void visitEnd() {
    if (!unused.isEmpty()) {
      StandIn standIn = unused.get(0);
      throw Unsupported.exit(
          "%s replaces nothing: %s declares no %s with these parameters and this return type"
              .formatted(standIn, type.getClassName(), standIn.name()));
    }
    if (replacesAll) {
      write(ACC_PUBLIC, PLAIN_CONSTRUCTOR, GeneratorAdapter::returnValue);
    }
    super.visitEnd();
  }

  private void write(int access, Method method, Consumer<GeneratorAdapter> body) {
    GeneratorAdapter code =
        new GeneratorAdapter(access & ~(ACC_NATIVE | ACC_ABSTRACT), method, null, null, cv);
    if (method.getName().equals("<init>")) {
      code.loadThis();
      code.invokeConstructor(superclass, PLAIN_CONSTRUCTOR);
    }
    body.accept(code);
    code.endMethod();
  }

  private static void call(GeneratorAdapter code, StandIn standIn, Method original) {
    if (standIn.takesReceiver(original)) {
      code.loadThis();
    }
    if (standIn.method().getArgumentTypes().length > 0) {
      code.loadArgs();
    }
    code.invokeStatic(standIn.owner(), standIn.method());
    code.returnValue();
  }

  private void newInstance(GeneratorAdapter code) {
    code.newInstance(type);
    code.dup();
    code.invokeConstructor(type, PLAIN_CONSTRUCTOR);
    code.returnValue();
  }

  private void fail(GeneratorAdapter code, String name) {
    code.push(type.getClassName() + "." + name);
    code.invokeStatic(Type.getType(Unsupported.class), UNSUPPORTED);
    code.throwException();
  }

  private static int asPublic(int access) {
    return access & ~(ACC_PRIVATE | ACC_PROTECTED) | ACC_PUBLIC;
  }
}
