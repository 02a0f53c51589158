using System.Buffers;

namespace Guardian.Starknet.Rpc;

/// <summary>A reply's bytes. The array is pooled, since a new one costs as much as parsing what it holds.</summary>
internal sealed class ReplyBuffer(int capacity) : IDisposable
{
    private byte[] array = ArrayPool<byte>.Shared.Rent(capacity);

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Bytes => array.AsSpan(0, Length);

    /// <summary>False at the stream's end.</summary>
    public async ValueTask<bool> ReadMoreAsync(Stream stream, CancellationToken cancellation)
    {
        if (Length == array.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent((int)Math.Min(2L * Length, Array.MaxLength));
            Bytes.CopyTo(larger);
            ArrayPool<byte>.Shared.Return(array);
            array = larger;
        }

        var count = await stream.ReadAsync(array.AsMemory(Length), cancellation).ConfigureAwait(false);
        Length += count;
        return count > 0;
    }

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(array);
        (array, Length) = ([], 0);
    }
}
