using System.Numerics;

namespace Guardian.Sandbox.Vm.Hints;

/// <summary>A hint's arguments, by name, in the machine that is running it.</summary>
internal readonly record struct HintCall(Hint Hint, Machine Machine)
{
    public Memory Memory => Machine.Memory;

    public Value this[string input] => Hint.Inputs[input](Machine);

    public BigInteger Integer(string input) => this[input].Number.ToBigInteger();

    /// <summary>
    /// Joins the 128-bit limbs named <paramref name="prefix"/>0, <paramref name="prefix"/>1 and so on.
    /// </summary>
    public BigInteger Limbs(string prefix, int count)
    {
        var value = BigInteger.Zero;
        for (var i = 0; i < count; i++)
            value += Integer(prefix + i) << (128 * i);
        return value;
    }

    public void Set(string output, Value value) => Memory[Hint.Outputs[output].In(Machine)] = value;

    public void Set(string output, bool value) => Set(output, value ? Felt.One : Felt.Zero);

    public void SetInteger(string output, BigInteger value) => Set(output, Felt.FromBigIntegerModP(value));

    public void SetHalves(string low, string high, BigInteger value)
    {
        SetInteger(low, value & UInt128.MaxValue);
        SetInteger(high, value >> 128);
    }

    public void SetLimbs(string prefix, int count, BigInteger value)
    {
        for (var i = 0; i < count; i++)
            SetInteger(prefix + i, (value >> (128 * i)) & UInt128.MaxValue);
    }
}
