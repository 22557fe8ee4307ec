package backstack.android.sandbox;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ASM9;

import backstack.android.sandbox.Call.Answer;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.ClassNode;

/** Rewrites the methods of a class, as it is loaded, to do what its stand-in says. */
final class StandInRewriter extends ClassVisitor {
  private static final Method DISPATCH = Method.getMethod("Object dispatch(int, Object, Object[])");
  private static final Method PLAIN_CONSTRUCTOR = Method.getMethod("void <init>()");

  private final StandIn standIn;
  private final Type superclass;
  private boolean hasPlainConstructor;

  private StandInRewriter(ClassVisitor next, StandIn standIn, Type superclass) {
    super(ASM9, next);
    this.standIn = standIn;
    this.superclass = superclass;
  }

  static byte[] rewrite(String className, byte[] original) {
    StandIn standIn = StandIns.onLoading(className);
    ClassReader reader = new ClassReader(original);
    if (standIn == null && hasNativeMethod(reader)) {
      standIn = new StandIn(className, false);
    }
    boolean hasStandIn = standIn != null && (reader.getAccess() & ACC_INTERFACE) == 0;
    boolean callsLibrary = LibraryCalls.appearIn(reader);
    if (!hasStandIn && !callsLibrary) {
      return original;
    }
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    ClassVisitor visitor = callsLibrary ? new LibraryCalls(writer) : writer;
    if (hasStandIn) {
      visitor = new StandInRewriter(visitor, standIn, Type.getObjectType(reader.getSuperName()));
    }
    reader.accept(visitor, 0);
    return writer.toByteArray();
  }

  private static boolean hasNativeMethod(ClassReader reader) {
    ClassNode outline = new ClassNode();
    reader.accept(outline, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
    return outline.methods.stream().anyMatch(method -> (method.access & ACC_NATIVE) != 0);
  }

  @Override
  public void visit(
      int version, int access, String name, String signature, String parent, String[] interfaces) {
    int concrete = standIn.replacesAll ? access & ~ACC_ABSTRACT : access;
    super.visit(version, concrete, name, signature, parent, interfaces);
  }

  @Override
  public @Nullable MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    Method method = new Method(name, descriptor);
    hasPlainConstructor |= method.equals(PLAIN_CONSTRUCTOR);
    StandIn.Body body = bodyOf(access, name);
    if (body instanceof StandIn.Kept) {
      return super.visitMethod(access, name, descriptor, signature, exceptions);
    }
    // A replaced subclass calls this constructor, whatever its package.
    int visible = method.equals(PLAIN_CONSTRUCTOR) ? ACC_PUBLIC : access;
    write(visible & ~(ACC_ABSTRACT | ACC_NATIVE), method, body);
    return null;
  }

  @Override
  public void visitEnd() {
    if (standIn.replacesAll && !hasPlainConstructor) {
      write(ACC_PUBLIC, PLAIN_CONSTRUCTOR, new StandIn.Ignored());
    }
    super.visitEnd();
  }

  private StandIn.@Nullable Body bodyOf(int access, String name) {
    // Bridges and lambdas only run for the methods that they belong to.
    if ((access & ACC_SYNTHETIC) != 0) {
      return new StandIn.Kept();
    }
    StandIn.Body named = standIn.bodyOf(name);
    if (named != null) {
      return named;
    }
    if ((access & ACC_NATIVE) != 0) {
      return null;
    }
    if (!standIn.replacesAll || name.equals("hashCode") || name.equals("equals")) {
      return new StandIn.Kept();
    }
    if (name.equals("toString")) {
      return new StandIn.Answered(call -> standIn.className);
    }
    return name.startsWith("<") || name.equals("finalize") ? new StandIn.Ignored() : null;
  }

  private void write(int access, Method method, StandIn.@Nullable Body body) {
    GeneratorAdapter code = new GeneratorAdapter(access, method, null, null, cv);
    boolean isStatic = (access & ACC_STATIC) != 0;
    Type result = method.getReturnType();
    if (method.getName().equals("<init>")) {
      code.loadThis();
      code.invokeConstructor(superclass, PLAIN_CONSTRUCTOR);
    }
    if (body instanceof StandIn.Answered answered) {
      dispatch(code, isStatic, result, answered.answer());
    } else if (body instanceof StandIn.Constant constant) {
      push(code, result, constant.value());
    } else if (body != null && !isStatic && result.getClassName().equals(standIn.className)) {
      code.loadThis();
    } else if (body == null || !result.equals(Type.VOID_TYPE)) {
      dispatch(code, isStatic, result, standIn.unexpected(method.getName(), result.getClassName()));
    }
    code.returnValue();
    code.endMethod();
  }

  /** Boxed and unboxed, so that a value of the wrong type fails when called, as an answer does. */
  private static void push(GeneratorAdapter code, Type result, @Nullable Object value) {
    switch (value) {
      case null -> code.push((String) null);
      case Boolean truth -> {
        code.push(truth);
        code.valueOf(Type.BOOLEAN_TYPE);
      }
      default -> {
        code.push(((Number) value).longValue());
        code.valueOf(Type.LONG_TYPE);
      }
    }
    code.unbox(result);
  }

  private static void dispatch(
      GeneratorAdapter code, boolean isStatic, Type result, Answer answer) {
    code.push(StandIns.register(answer));
    if (isStatic) {
      code.push((String) null);
    } else {
      code.loadThis();
    }
    // Unlike loadArgArray, this boxes without the deprecated constructors.
    Type[] parameters = code.getArgumentTypes();
    code.push(parameters.length);
    code.newArray(Type.getType(Object.class));
    for (int index = 0; index < parameters.length; index++) {
      code.dup();
      code.push(index);
      code.loadArg(index);
      code.valueOf(parameters[index]);
      code.arrayStore(Type.getType(Object.class));
    }
    code.invokeStatic(Type.getType(StandIns.class), DISPATCH);
    code.unbox(result);
  }
}
