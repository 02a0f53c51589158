namespace Guardian.Silo.Http;

/// <summary>A route's content security policy. None lets a page load anything from elsewhere, or be framed.</summary>
internal sealed record PagePolicy(string Header)
{
    private const string Common = "default-src 'none'; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'; ";

    /// <summary>For every route that names no other.</summary>
    public static PagePolicy Strict { get; } =
        new(
            Common
                + "script-src 'self'; style-src 'self'; img-src 'self'; form-action 'none'; require-trusted-types-for "
                + "'script'"
        );

    /// <summary>For the console, which has forms and no script.</summary>
    public static PagePolicy Forms { get; } = new(Common + "style-src 'self'; img-src 'self'; form-action 'self'");

    /// <summary>For the two pages that libraries bring, which write scripts and styles in line.</summary>
    public static PagePolicy Scripted { get; } =
        new(
            Common
                + "script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
                + "font-src 'self' data:; form-action 'none'"
        );
}
