//! Launch modes as a manifest spells them, in the order of their compiled values.

use schemars::JsonSchema;
use strum::{IntoStaticStr, VariantArray};

use crate::support::mirror_enum;

mirror_enum! {
    #[derive(Default, JsonSchema, IntoStaticStr, VariantArray)]
    #[serde(rename_all = "camelCase")]
    #[strum(serialize_all = "camelCase")]
    pub(crate) enum LaunchMode = backstack_model::LaunchMode {
        #[default] Standard, SingleTop, SingleTask, SingleInstance, SingleInstancePerTask,
    } else Standard
}

mirror_enum! {
    #[derive(Default, JsonSchema, IntoStaticStr, VariantArray)]
    #[serde(rename_all = "camelCase")]
    #[strum(serialize_all = "camelCase")]
    pub(crate) enum DocumentLaunchMode = backstack_model::DocumentLaunchMode {
        #[default] None, IntoExisting, Always, Never,
    } else None
}
