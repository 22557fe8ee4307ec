package backstack.android.parcel;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import android.os.Parcel;
import backstack.android.Reflection;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.StandIns;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The writing half of libbinder's Parcel on a 64-bit phone, which Android's jars do not hold. */
public final class NativeParcel {
  private static final int CAPACITY = 1 << 16;
  private static final int NULL = -1;
  private static final int BINDER_TYPE_HANDLE = 0x73682a85;
  private static final int BINDER_TYPE_BINDER = 0x73622a85;
  private static final int FLAT_BINDER_FLAG_ACCEPTS_FDS = 0x100;
  private static final int SYSTEM_STABILITY = 0x0c;

  /** The handle that every binder is written as. */
  private static final long HANDLE = 7;

  /** A native pointer is a place in this list, counted from 1. */
  private static final List<NativeParcel> ALL = new ArrayList<>();

  private final ByteBuffer data = ByteBuffer.allocate(CAPACITY).order(ByteOrder.LITTLE_ENDIAN);
  private final List<Integer> binders = new ArrayList<>();
  private int size;

  private NativeParcel() {}

  public static void defineStandIn() {
    StandIns.patch("android.os.Parcel")
        .answers("nativeCreate", call -> create())
        .returns(true, "nativePushAllowFds")
        .ignores("nativeRestoreAllowFds")
        .returns(CAPACITY, "nativeDataCapacity")
        .answers("nativeDataSize", call -> of(call).size())
        .answers("nativeDataPosition", call -> of(call).data.position())
        .runs("nativeSetDataPosition", call -> of(call).moveTo(call.intAt(1)))
        .answers("nativeWriteInt", call -> ok(of(call).data.putInt(call.intAt(1))))
        .answers("nativeWriteLong", call -> ok(of(call).data.putLong(call.at(1, Long.class))))
        .answers("nativeWriteFloat", call -> ok(of(call).data.putFloat(call.at(1, Float.class))))
        .answers("nativeWriteDouble", call -> ok(of(call).data.putDouble(call.at(1, Double.class))))
        .runs("nativeWriteString8", call -> of(call).writeString(call.at(1, String.class), 1))
        .runs("nativeWriteString16", call -> of(call).writeString(call.at(1, String.class), 2))
        .runs("nativeWriteStrongBinder", call -> of(call).writeBinder(call.arguments()[1] == null))
        .runs(
            "nativeWriteByteArray",
            call -> of(call).writeBytes(call.at(1, byte[].class), call.intAt(2), call.intAt(3)));
  }

  static NativeParcel of(Parcel parcel) {
    return ALL.get(((Long) Reflection.get(parcel, "mNativePtr")).intValue() - 1);
  }

  String hex() {
    return HexFormat.of().formatHex(data.array(), 0, size());
  }

  /** The objects table. */
  List<Integer> binders() {
    return binders;
  }

  private static NativeParcel of(Call call) {
    return ALL.get(call.intAt(0) - 1);
  }

  private static long create() {
    ALL.add(new NativeParcel());
    return ALL.size();
  }

  /** The status of a write that succeeded. */
  private static int ok(ByteBuffer written) {
    return 0;
  }

  private int size() {
    return Math.max(size, data.position());
  }

  private void moveTo(int position) {
    size = size();
    data.position(position);
  }

  /** ART spells a NUL and a lone surrogate in its own way, so no sample has either. */
  private void writeString(@Nullable String text, int unitBytes) {
    if (text == null) {
      data.putInt(NULL);
      return;
    }
    byte[] bytes = text.getBytes(unitBytes == 1 ? UTF_8 : UTF_16LE);
    data.putInt(bytes.length / unitBytes).put(bytes).put(new byte[unitBytes]);
    pad();
  }

  private void writeBytes(byte[] bytes, int offset, int length) {
    data.putInt(length).put(bytes, offset, length);
    pad();
  }

  private void pad() {
    data.put(new byte[-data.position() & 3]);
  }

  private void writeBinder(boolean isNull) {
    if (isNull) {
      data.putInt(BINDER_TYPE_BINDER).putInt(0).putLong(0).putLong(0);
    } else {
      binders.add(data.position());
      data.putInt(BINDER_TYPE_HANDLE).putInt(FLAT_BINDER_FLAG_ACCEPTS_FDS);
      data.putLong(HANDLE).putLong(0);
    }
    int stability = isNull ? 0 : SYSTEM_STABILITY;
    // Android 12 puts a version of the wire format beside it.
    data.putInt(AndroidJar.API <= 32 ? stability << 24 | 1 : stability);
  }
}
