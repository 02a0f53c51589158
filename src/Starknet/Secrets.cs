using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Guardian.Starknet;

/// <summary>
/// Overwrites secrets in a way that the compiler may not drop. Copies that it spilled to the stack are not cleared.
/// </summary>
internal static class Secrets
{
    public static void Clear<T>(Span<T> values)
        where T : unmanaged => CryptographicOperations.ZeroMemory(MemoryMarshal.AsBytes(values));

    public static void Clear<T>(ref T value)
        where T : unmanaged => Clear(new Span<T>(ref value));
}
