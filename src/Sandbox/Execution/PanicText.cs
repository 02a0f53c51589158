using System.Text;

namespace Guardian.Sandbox.Execution;

/// <summary>Spells a panic's felts as Starknet does, so that tests can match the same text on any chain.</summary>
internal static class PanicText
{
    private const int WordBytes = 31;

    private static readonly Felt ByteArrayMagic = Felt.Parse(
        "0x46a6158a16a947e5916b2a2ca68501a45e93d7110e81aa2d6438b1c57c879a3"
    );

    public static string Format(ReadOnlySpan<Felt> data)
    {
        var items = new List<string>();
        while (!data.IsEmpty)
        {
            var (text, length) = ReadByteArray(data) ?? (Describe(data[0]), 1);
            items.Add(text);
            data = data[length..];
        }

        return items is [var only] ? only : $"({string.Join(", ", items)})";
    }

    private static string Describe(Felt felt)
    {
        var bytes = felt.ToBigEndian().AsSpan().Trim((byte)0).ToArray();
        return bytes.All(IsPrintable) ? $"{felt} ('{Encoding.ASCII.GetString(bytes)}')" : felt.ToString();
    }

    /// <summary>
    /// A ByteArray is the magic, a count, that many full words, a last word, and the last word's length.
    /// </summary>
    private static (string Text, int Length)? ReadByteArray(ReadOnlySpan<Felt> data)
    {
        if (data.Length < 4 || data[0] != ByteArrayMagic || !data[1].TryToUInt64(out var count))
            return null;
        if (count > (ulong)data.Length - 4 || !data[(int)count + 3].TryToUInt64(out var rest) || rest > WordBytes)
            return null;

        var text = new StringBuilder("\"");
        for (var i = 0; i <= (int)count; i++)
        {
            foreach (var letter in data[2 + i].ToBigEndian()[^(i < (int)count ? WordBytes : (int)rest)..])
                text.Append(
                    IsPrintable(letter) ? ((char)letter).ToString()
                    : letter == 0 ? @"\0"
                    : $@"\x{letter:x2}"
                );
        }

        return (text.Append('"').ToString(), (int)count + 4);
    }

    private static bool IsPrintable(byte letter) => letter is (>= 0x20 and < 0x7f) or 0x09 or 0x0a or 0x0c or 0x0d;
}
