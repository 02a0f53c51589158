using System.Security.Cryptography;
using System.Text;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;

namespace Guardian.Bench.Chain;

/// <summary>The scripted accounts. They differ only in their addresses, and their keys are no secret.</summary>
internal static class Users
{
    /// <summary>What <see cref="Address"/> computes, for a PostgreSQL integer named i.</summary>
    public const string AddressInSql = "'0x4' || left(encode(sha256(i::text::bytea), 'hex'), 62)";

    /// <summary>10 STRK.</summary>
    public const ulong Cap = 10_000_000_000_000_000_000;

    public static UInt128 Balance => (UInt128)Cap * 100;

    public static PrivateKey Owner { get; } = PrivateKey.Parse("0x101");

    public static PrivateKey Recovery { get; } = PrivateKey.Parse("0x102");

    public static PrivateKey AnswerKey { get; } = PrivateKey.Parse("0x103");

    public static IReadOnlyList<PrivateKey> GuardianKeys { get; } =
    [PrivateKey.Parse("0x201"), PrivateKey.Parse("0x202"), PrivateKey.Parse("0x203")];

    public static GuardianSet Guardians { get; } = GuardianSet.Of(2, GuardianKeys.Select(key => key.PublicKey));

    public static Policy Policy { get; } =
        new([Protocol.Policies.Cap.OfAmount(Token.Strk.Address, Cap)])
        {
            AnswerKeys = [AnswerKeys.Hash(AnswerKey.PublicKey)],
        };

    public static Address Address(int index) =>
        Starknet.Address.Parse(
            $"0x4{Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes($"{index}")))[..62]}"
        );

    public static Address[] Range(int first, int count) => [.. Enumerable.Range(first, count).Select(Address)];
}
