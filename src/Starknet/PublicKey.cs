using System.Text.Json.Serialization;
using Guardian.Starknet.Curve;
using Guardian.Starknet.Json;
using Guardian.Starknet.Keys;

namespace Guardian.Starknet;

/// <summary>A Stark key: the x coordinate of a curve point. Contracts store zero for "no key".</summary>
[JsonConverter(typeof(PublicKeyConverter))]
public readonly record struct PublicKey(Felt Value) : IComparable<PublicKey>
{
    public static PublicKey Zero => default;

    /// <summary>Whether any private key has this public key. Half of all felts, and so of all typos, fail.</summary>
    public bool IsOnCurve => CurvePoint.TryFromXVariableTime(Value, out _);

    public bool IsZero => Value.IsZero;

    public static implicit operator Felt(PublicKey key) => key.Value;

    public static bool operator <(PublicKey a, PublicKey b) => a.Value < b.Value;

    public static bool operator >(PublicKey a, PublicKey b) => a.Value > b.Value;

    public static bool operator <=(PublicKey a, PublicKey b) => a.Value <= b.Value;

    public static bool operator >=(PublicKey a, PublicKey b) => a.Value >= b.Value;

    public int CompareTo(PublicKey other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString();

    /// <exception cref="FormatException">The text is not a felt in 0x hex.</exception>
    public static PublicKey Parse(ReadOnlySpan<char> text) =>
        TryParse(text, out var key)
            ? key
            : throw new FormatException($"{Excerpt.Quote(text)} is not a public key: expected a felt in 0x hex.");

    /// <summary>Reads a felt in 0x hex. <see cref="IsOnCurve"/> says whether it can be a key.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out PublicKey key)
    {
        var valid = Felt.TryParseHex(text, out var value);
        key = new(value);
        return valid;
    }

    /// <summary>
    /// Whether this key signed the hash. Both (r, s) and (r, n − s) pass, as they do on chain, so a signature is no
    /// identifier.
    /// </summary>
    public bool Verify(Felt hash, Signature signature) => Ecdsa.VerifyVariableTime(Value, hash, signature);
}
