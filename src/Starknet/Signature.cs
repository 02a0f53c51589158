using System.Text.Json.Serialization;
using Guardian.Starknet.Json;

namespace Guardian.Starknet;

/// <summary>An ECDSA signature on the STARK curve. Its JSON is {"r": "0x…", "s": "0x…"}.</summary>
[JsonConverter(typeof(SignatureConverter))]
public readonly record struct Signature(Felt R, Felt S);
