using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MovingEdge.Neural;

/// <summary>A vector of floats of some width. Kernels are written once against this, and the JIT specialises them.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T All(float value);

    static abstract T Load(float* source);

    /// <summary>a × b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>Each lane held within ±limit. NaN stays NaN.</summary>
    static abstract T Clamp(T value, T limit);

    /// <summary>Adds a × b in place, which lets the JIT keep a running sum in one register.</summary>
    void AddProduct(T a, T b);

    void Store(float* destination);
}

/// <summary>The vector widths, in bits, that kernels are built for.</summary>
internal enum VectorWidth
{
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

internal static class Lanes
{
    /// <summary>The widest vectors that this processor runs at full speed.</summary>
    public static VectorWidth Widest =>
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;

    /// <summary>A length rounded up to whole vectors.</summary>
    public static int Padded(int length, int lanes) => (length + lanes - 1) / lanes * lanes;

    /// <summary>tanh as a rational function, fitted by minimax on [0, 8.5] to a relative error of 1.3e-8.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Tanh<T>(T x)
        where T : struct, ILanes<T>
    {
        x = T.Clamp(x, T.All(8.5f));
        var square = x * x;
        var above = T.MultiplyAdd(square, T.All(1.433302942e-8f), T.All(2.129938832e-5f));
        var below = T.MultiplyAdd(square, T.All(8.171890402e-7f), T.All(3.353772783e-4f));
        above = T.MultiplyAdd(square, T.MultiplyAdd(square, above, T.All(3.537078800e-3f)), T.All(1.341585967e-1f));
        below = T.MultiplyAdd(square, T.MultiplyAdd(square, below, T.All(2.603449204e-2f)), T.All(4.674918592e-1f));
        return x * T.MultiplyAdd(square, above, T.All(1)) / T.MultiplyAdd(square, below, T.All(1));
    }
}

internal unsafe struct Lanes128(Vector128<float> vector) : ILanes<Lanes128>
{
    private Vector128<float> v = vector;

    public static int Count => Vector128<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 All(float value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(Lanes128 a, Lanes128 b) => v = Vector128.MultiplyAddEstimate(a.v, b.v, v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Clamp(Lanes128 value, Lanes128 limit) =>
        new(Vector128.MinNative(limit.v, Vector128.MaxNative(-limit.v, value.v)));

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(float* destination) => v.Store(destination);
}

internal unsafe struct Lanes256(Vector256<float> vector) : ILanes<Lanes256>
{
    private Vector256<float> v = vector;

    public static int Count => Vector256<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 All(float value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(Lanes256 a, Lanes256 b) => v = Vector256.MultiplyAddEstimate(a.v, b.v, v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Clamp(Lanes256 value, Lanes256 limit) =>
        new(Vector256.MinNative(limit.v, Vector256.MaxNative(-limit.v, value.v)));

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(float* destination) => v.Store(destination);
}

internal unsafe struct Lanes512(Vector512<float> vector) : ILanes<Lanes512>
{
    private Vector512<float> v = vector;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 All(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(Lanes512 a, Lanes512 b) => v = Vector512.MultiplyAddEstimate(a.v, b.v, v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Clamp(Lanes512 value, Lanes512 limit) =>
        new(Vector512.MinNative(limit.v, Vector512.MaxNative(-limit.v, value.v)));

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(float* destination) => v.Store(destination);
}
