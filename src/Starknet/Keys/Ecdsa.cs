using Guardian.Starknet.Arithmetic;
using Guardian.Starknet.Curve;

namespace Guardian.Starknet.Keys;

/// <summary>ECDSA as Starknet has it: r is a whole x coordinate, never reduced, and a key is an x alone.</summary>
internal static class Ecdsa
{
    // Signing scans whole rows, so they are short.
    private static readonly PointTable Generator = new(CurvePoint.Generator, bits: 252, window: 4);

    public static Felt PublicX(in Limbs secret) => Generator.XOfMultiple(secret);

    public static Signature Sign(in Limbs secret, Felt hash)
    {
        var message = hash.Canonical;
        if (!message.IsBelow2To251)
            throw new ArgumentOutOfRangeException(nameof(hash), "Only a hash below 2^251 can be signed.");

        for (ulong seed = 0; ; seed++)
        {
            var nonce = Rfc6979.Nonce(secret, message, new Limbs(seed, 0, 0, 0));
            var r = Generator.XOfMultiple(nonce);
            var numerator = Scalar.From(message) + Scalar.From(r.Canonical) * Scalar.From(secret);
            var inverseNonce = Scalar.From(nonce).InverseOrZero();
            var s = (numerator * inverseNonce).Canonical;
            Secrets.Clear(ref nonce);
            Secrets.Clear(ref numerator);
            Secrets.Clear(ref inverseNonce);

            // These branch on the signature, which is public. About one try in 2^54 fails.
            if (!r.IsZero && r.Canonical.IsBelow2To251 && !s.IsZero && s.IsBelow2To251)
                return new(r, Felt.FromLimbsModP(s));
        }
    }

    public static bool VerifyVariableTime(Felt publicX, Felt hash, Signature signature)
    {
        Limbs message = hash.Canonical,
            r = signature.R.Canonical,
            s = signature.S.Canonical;
        if (!message.IsBelow2To251 || r.IsZero || !r.IsBelow2To251 || !Scalar.IsInRange(s))
            return false;
        if (!CurvePoint.TryFromXVariableTime(publicX, out var key))
            return false;

        var w = Scalar.From(s).InverseOrZero();
        var fromHash = Generator.AddMultipleVariableTime(default, (Scalar.From(message) * w).Canonical);
        var fromKey = new JacobianPoint(key).MultiplyVariableTime((Scalar.From(r) * w).Canonical);

        // The key's x leaves the sign of its y open.
        return fromHash.AddVariableTime(fromKey).HasX(signature.R)
            || fromHash.AddVariableTime(-fromKey).HasX(signature.R);
    }
}
