using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace Guardian.Starknet.Abi;

/// <summary>Cairo's long strings: a count, that many words of 31 bytes, a last partial word, and its length.</summary>
internal static class ByteArray
{
    private const int WordLength = 31;

    /// <summary>Serialises text as UTF-8.</summary>
    public static Felt[] Encode(string text)
    {
        ReadOnlySpan<byte> rest = Encoding.UTF8.GetBytes(text);
        List<Felt> felts = [(uint)(rest.Length / WordLength)];
        for (; rest.Length >= WordLength; rest = rest[WordLength..])
            felts.Add(Felt.FromBigEndian(rest[..WordLength]));
        return [.. felts, Felt.FromBigEndian(rest), (uint)rest.Length];
    }

    /// <summary>Reads the string that starts the felts, and says how many it took.</summary>
    public static bool TryDecode(ReadOnlySpan<Felt> felts, [NotNullWhen(true)] out string? text, out int consumed)
    {
        (text, consumed) = (null, 0);
        if (felts.Length < 3 || !felts[0].TryToUInt64(out var count) || count > (ulong)felts.Length - 3)
            return false;
        var words = (int)count;
        if (!felts[words + 2].TryToUInt64(out var pendingLength) || pendingLength >= WordLength)
            return false;

        List<byte> bytes = [];
        for (var i = 0; i <= words; i++)
        {
            ReadOnlySpan<byte> word = felts[1 + i].ToBigEndian();
            var length = i < words ? WordLength : (int)pendingLength;
            if (word[..^length].ContainsAnyExcept((byte)0))
                return false;
            bytes.AddRange(word[^length..]);
        }

        (text, consumed) = (Encoding.UTF8.GetString([.. bytes]), words + 3);
        return true;
    }
}
